// What a class's members are, and which properties they use.

import type { ColumnType } from "../../../model/plan.ts";
import { literal } from "../../../results/table/table.ts";
import { fits } from "../../../results/table/typed.ts";
import { XSD } from "../../../sparql/prefixes.ts";
import { isIri } from "../../../sparql/terms.ts";
import { type Membership, SOURCES_OF, type Source } from "./patterns.ts";
import type { Survey } from "./survey.ts";

export interface ClassDescription {
  iri: string;
  label: string | null;
  membership: Membership;
  members: number;
  /** The most used come first. */
  properties: PropertyUse[];
}

export interface PropertyUse {
  iri: string;
  label: string | null;
  source: Source;
  /** `label` is a text in several languages, of which a caller wants one. `blank` has only blank nodes as values. */
  type: ColumnType["type"] | "label" | "blank";
  isList: boolean;
  hasBlanks: boolean;
  members: number;
}

type Rows<Row> = { rows: Row[] };
type Kind = { property: string; propertyLabel: string | null; kind: string; members: number };
type Sample = { property: { value: string }; value: { value: string; datatype?: string } };

const INTEGER = /^(?:integer|long|int|short|byte|unsigned\w+|\w+Integer)$/;
const TYPES = new Map<string, ColumnType["type"]>([
  ["decimal", "number"],
  ["double", "number"],
  ["float", "number"],
  ["boolean", "boolean"],
  ["date", "date"],
  ["dateTime", "dateTime"],
  ["dateTimeStamp", "dateTime"],
]);

/** `written` is an IRI or a prefixed name. Gives nothing for a class without members. */
export async function describeClass(written: string, survey: Survey): Promise<ClassDescription | undefined> {
  const values = { class: written };
  for (const membership of ["instances", "subclasses"] as const) {
    const { rows } = await survey<Rows<{ id: string; idLabel: string | null; members: number }>>(
      `count/${membership}`,
      values,
    );
    const [found] = rows;
    if (!found?.members) continue;
    const properties = new Map<string, PropertyUse>();
    for (const source of SOURCES_OF[membership]) {
      const { rows: kinds } = await survey<Rows<Kind>>(`kinds/${membership}/${source}`, values);
      if (kinds.length === 0) continue;
      const repeats = await survey<string[]>(`repeats/${membership}/${source}`, { ...values, column: "property" });
      const samples = await survey<{ results: { bindings: Sample[] } }>(`values/${membership}/${source}`, {
        ...values,
        format: "json",
      });
      for (const { property } of kinds) {
        if (properties.has(property) || !isIri(property)) continue;
        const own = kinds.filter((kind) => kind.property === property);
        const ownSamples = samples.results.bindings.filter((sample) => sample.property.value === property);
        properties.set(property, useOf(own, source, repeats.includes(property), ownSamples));
      }
    }
    const sorted = [...properties.values()].sort((a, b) => b.members - a.members || (a.iri < b.iri ? -1 : 1));
    return { iri: found.id, label: found.idLabel, membership, members: found.members, properties: sorted };
  }
  return undefined;
}

function useOf(uses: Kind[], source: Source, repeats: boolean, samples: Sample[]): PropertyUse {
  const { property: iri, propertyLabel: label } = uses[0] as Kind;
  const named = uses.filter(({ kind }) => kind !== "blank");
  const kinds = named.map(({ kind }) => kind);
  const members = Math.max(0, ...named.map((use) => use.members));
  const use = { iri, label, source, hasBlanks: named.length < uses.length, members };
  if (kinds.length === 0) return { ...use, type: "blank", isList: false };
  if (kinds.includes("tagged")) {
    const isText = kinds.every((kind) => kind === "tagged" || kind === `${XSD}string`);
    const isLabel = isText && !repeats && source === "direct";
    return { ...use, type: isLabel ? "label" : "string", isList: !isLabel };
  }
  const type = commonType(kinds);
  const isKept = samples.every(({ value }) => fits(literal(value.value, undefined, value.datatype), type));
  return { ...use, type: isKept ? type : "string", isList: repeats };
}

function commonType(kinds: string[]): ColumnType["type"] {
  const types = new Set(
    kinds.map((kind) => {
      const name = kind.startsWith(XSD) ? kind.slice(XSD.length) : "";
      return kind === "iri" ? "iri" : INTEGER.test(name) ? "integer" : (TYPES.get(name) ?? "string");
    }),
  );
  if (types.has("number")) types.delete("integer");
  const [first = "string", other] = types;
  return other ? "string" : first;
}
