// W3C JSON results, which tell IRIs from text and give languages, as the console's values.
import { literal } from "../../results/table/table.ts";
import { plainValue } from "../../results/table/value.ts";
import { Iri, Tagged } from "./values.ts";

interface W3cTerm {
  type: string;
  value: string;
  datatype?: string;
  "xml:lang"?: string;
}

export interface Bindings {
  head: { vars: string[] };
  results: { bindings: Record<string, W3cTerm>[] };
}

export function rowsOf({ results }: Bindings): Record<string, unknown>[] {
  return results.bindings.map((row) =>
    Object.fromEntries(Object.entries(row).map(([name, term]) => [name, read(term)])),
  );
}

function read({ type, value, datatype, "xml:lang": language }: W3cTerm): unknown {
  if (type === "uri") return new Iri(value);
  if (type === "bnode") return `_:${value}`;
  return language ? new Tagged(value, language) : (plainValue(literal(value, undefined, datatype)) ?? value);
}
