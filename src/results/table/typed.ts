// Holds the format `rows` to the types that a query declares for its columns.
import type { ColumnType } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import { XSD } from "../../sparql/prefixes.ts";
import { isIri } from "../../sparql/terms.ts";
import { isLexicalForm } from "../../sparql/xsd.ts";
import { literal, type TableWriter, type Term } from "./table.ts";
import { plainValue, truthOf } from "./value.ts";

/** Gives the term as its type, or nothing if something would be lost by that. */
type Convert = (term: Term) => Term | undefined;

/** In a text, as in the code "007", a leading zero means something. */
const PADDED = /^[+-]?0\d/;
/** A double keeps any fifteen digits. */
const WITH_EXPONENT = /^[+-]?[\d.]{1,15}e/i;
const MIDNIGHT = /T00:00:00(?:\.0+)?(?=$|[Z+-])/;

const CONVERSIONS: Record<ColumnType["type"], Convert> = {
  string: (term) => (term.datatype === undefined ? term : literal(term.value)),
  iri: ({ type, value }) => (type === "uri" || (type === "literal" && isIri(value)) ? literal(value) : undefined),
  number: asNumber,
  integer(term) {
    const number = asNumber(term);
    return number && Number.isSafeInteger(Number(number.value)) ? number : undefined;
  },
  // Virtuoso gives a boolean as the integer 1 or 0.
  boolean: ({ type, value }) =>
    type === "literal" && truthOf(value) !== undefined ? literal(value, undefined, `${XSD}boolean`) : undefined,
  date: ({ value }) => asLexical("date", value.replace(MIDNIGHT, "")),
  dateTime: ({ value }) => asLexical("dateTime", value.replace(/^-?\d+-\d\d-\d\d(?!T)/, "$&T00:00:00")),
};

export function fits(term: Term, type: ColumnType["type"]): boolean {
  return CONVERSIONS[type](term) !== undefined;
}

export function typedWriter(writer: TableWriter, types: ColumnType[]): TableWriter {
  let places: number[] = [];
  return {
    ...writer,
    columns(names): void {
      places = types.map(({ column }) => names.indexOf(column));
      writer.columns(names);
    },
    row(row): void {
      for (const [index, { column, type, required }] of types.entries()) {
        const place = places[index] as number;
        const term = row[place];
        if (!term && required) throw misfit(column, "is required, but a row has no value for it");
        if (!term) continue;
        row[place] = CONVERSIONS[type](term);
        if (!row[place]) throw misfit(column, `has the type ${type}, but a row has ${described(term)} in it`);
      }
      writer.row(row);
    },
  };
}

export function misfit(
  column: string,
  fault: string,
  advice = 'Correct the data, or "columns" in the query.',
): Problem {
  return new Problem("upstream-invalid", `The column "${column}" ${fault}. ${advice}`);
}

function asNumber(term: Term): Term | undefined {
  if (typeof plainValue(term) === "number") return term;
  if (term.type !== "literal" || term.datatype === `${XSD}boolean` || PADDED.test(term.value)) return undefined;
  const number = literal(term.value, undefined, XSD + (WITH_EXPONENT.test(term.value) ? "double" : "decimal"));
  return plainValue(number) === undefined ? undefined : number;
}

function asLexical(datatype: string, text: string): Term | undefined {
  return isLexicalForm(text, XSD + datatype) ? literal(text) : undefined;
}

/** Not the value itself: a problem goes into the log. */
function described({ type, datatype }: Term): string {
  if (type !== "literal") return type === "uri" ? "an IRI" : "a blank node";
  return `${datatype?.startsWith(XSD) ? `an xsd:${datatype.slice(XSD.length, 60)}` : "a text"} that does not fit`;
}
