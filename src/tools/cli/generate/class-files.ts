// The texts of NAME/list.rq and NAME/get.rq.

import { COMMON_PREFIXES } from "../../../sparql/prefixes.ts";
import { shortIri, withPrefixes } from "../../../sparql/write/browse-queries.ts";
import type { ClassDescription, PropertyUse } from "./describe-class.ts";
import { fieldName, unique } from "./names.ts";
import { MEMBERS, SOURCES } from "./patterns.ts";

/** Stores plan a query with many more OPTIONALs badly, or refuse it. */
const MOST_FIELDS = 40;

interface Field extends PropertyUse {
  name: string;
}

interface Style {
  prefixes: Record<string, string>;
  labelProperties: string[];
}

/** `leftOut` are the properties that got no field. */
export function classFiles(
  described: ClassDescription,
  style: Style,
): { list: string; get: string; leftOut: string[] } {
  const prefixes = { ...style.prefixes, ...COMMON_PREFIXES };
  const short = (iri: string): string => shortIri(iri, prefixes);
  const { fields, leftOut } = fieldsOf(described, style);
  const selected = fields.filter(({ type }) => type !== "label");
  const lists = selected.filter(({ isList }) => isList);
  const name = described.label ?? short(described.iri);
  const labels = labelLines(fields, short);

  const file = (summary: string, keys: string[], member: string): string => {
    const columns = [member === "?id" ? member : `(${member} AS ?id)`, ...selected.map(({ name }) => `?${name}`)];
    const inLists = lists.map(({ name }) => `STR(?${name})`);
    const order = [
      ...(member === "?id" ? [member] : []),
      ...(lists.length > 0 ? [`COALESCE(${inLists.join(", ")}, "")`] : []),
    ];
    const body = [
      `# The members are the ${described.membership} of the class, at any depth.`,
      `SELECT ${columns.join(" ")}`,
      "WHERE {",
      `  ${MEMBERS[described.membership](member, short(described.iri))}`,
      ...(member === "?id" ? ["  FILTER (isIRI(?id))"] : []),
      ...patternLines(selected, member, short).map((line) => `  ${line}`),
      "}",
      ...(order.length > 0 ? [`ORDER BY ${order.join(" ")}`] : []),
    ];
    const header = [`summary: ${JSON.stringify(summary)}`, ...keys, ...labels, ...shapeLines(fields)];
    const lines = header.map((line) => `#+ ${line}\n`).join("");
    return `${lines}\n${withPrefixes(body.join("\n"), prefixes, lines)}\n`;
  };

  const paging = ["pagination: 50", "pageBy: id # a page holds 50 objects, with all their rows", sortableLine(fields)];
  return {
    list: file(`Each ${name}`, paging, "?id"),
    get: file(`One ${name}`, ["one: true # the object itself, or 404"], "?_id_iri"),
    leftOut: leftOut.map(({ iri }) => short(iri)),
  };
}

function fieldsOf({ properties }: ClassDescription, style: Style): { fields: Field[]; leftOut: PropertyUse[] } {
  // The field "label" has this one already.
  const labelling = style.labelProperties.find((iri) => properties.some((use) => use.iri === iri));
  const others = properties.filter(({ iri, isList }) => iri !== labelling || isList);
  const kept = others.filter(({ type }) => type !== "blank").slice(0, MOST_FIELDS);
  const taken = new Set(["id", "label", "class"]);
  const fields = kept.map((use) => ({ ...use, name: unique(fieldName(use.iri, use.label), taken, ["", "Label"]) }));
  return { fields, leftOut: others.filter((use) => !kept.includes(use)) };
}

function patternLines(fields: Field[], member: string, short: (iri: string) => string): string[] {
  const group = ({ iri, name, source, hasBlanks }: Field): string =>
    `{ ${SOURCES[source](member, short(iri), `?${name}`)}${hasBlanks ? ` FILTER (!isBlank(?${name}))` : ""} }`;
  const lists = fields.filter(({ isList }) => isList).map(group);
  const optionals = [...fields.filter(({ isList }) => !isList).map(group), ...(lists.length === 1 ? lists : [])];
  const union = [
    "# Values that repeat get rows of their own. An OPTIONAL for each would give every combination of them.",
    "OPTIONAL {",
    ...lists.map((each, index) => `  ${index > 0 ? "UNION " : ""}${each}`),
    "}",
  ];
  return [...optionals.map((each) => `OPTIONAL ${each}`), ...(lists.length > 1 ? union : [])];
}

function labelLines(fields: Field[], short: (iri: string) => string): string[] {
  const lines = fields.flatMap(({ iri, name, type }) => {
    if (type === "label") return `  ${name}: { of: id, from: [${JSON.stringify(short(iri))}] }`;
    return type === "iri" ? `  ${name}Label: { of: ${name} }` : [];
  });
  return ["labels: # texts in the caller's language", "  label: { of: id }", ...lines];
}

function sortableLine(fields: Field[]): string {
  const names = fields
    .filter(({ isList }) => !isList)
    .map(({ name, type }) => (type === "iri" ? `${name}Label` : name));
  return `sortable: [${["label", ...names].join(", ")}]`;
}

function shapeLines(fields: Field[]): string[] {
  const shape = ({ name, type, isList }: Field): string => {
    const one = type === "iri" ? `{ id: "?${name}", label: "?${name}Label" }` : `"?${name}"`;
    return isList ? `[${one}]` : one;
  };
  return [
    "columns: # an answer that does not keep to these is an error",
    "  id: { type: iri, required: true }",
    ...fields.filter(({ type }) => type !== "label").map(({ name, type }) => `  ${name}: ${type}`),
    "transform: # the rows of one id become one object",
    '  id: "?id"',
    '  label: "?label"',
    ...fields.map((field) => `  ${field.name}: ${shape(field)}`),
  ];
}
