// How a query tells its upstream which graphs to read: in the protocol's parameters, or in FROM clauses.
import type { Statement } from "../../model/plan.ts";
import type { Token } from "../../model/token.ts";
import { depthChange, QUERY_FORMS, spell } from "../tokens.ts";
import { type Selection, toParameters } from "./graphs.ts";
import type { Scope } from "./scope.ts";

export interface StatedGraphs extends Pick<Statement, "graphs"> {
  /** The FROM clauses, each with a space after it. */
  clauses: string;
}

/** What may follow the dataset clauses. A DESCRIBE needs no pattern (SPARQL 1.1 §19.8, rules 7 to 12). WITH is Blazegraph's. */
const AFTER_CLAUSES = ["WHERE", "WITH", "{", "GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES"];

/** It is not known which forms Laces honours, so there the config chooses. */
export function stateGraphs(selection: Selection, { allowed }: Pick<Scope, "allowed">): StatedGraphs {
  if (!allowed?.laces) return { clauses: "", graphs: toParameters(selection, "query") };
  const { own, graphsIn, inParameter } = allowed.laces;
  const { merged, named } = selection;
  const from = (keyword: string, iris: string[]): string => iris.map((iri) => `${keyword} <${iri}> `).join("");
  const parameters = (stated: Selection): Statement["graphs"] =>
    toParameters(stated, "query").map(([name, iri]) => [name, inParameter(iri)]);

  switch (graphsIn) {
    case "parameters":
      return { clauses: "", graphs: parameters(selection) };
    case "query":
      return { clauses: from("FROM", merged) + from("FROM NAMED", named), graphs: [] };
    case "mixed": {
      // The endpoint's own publication is its default graph without being stated.
      const graphs = merged.some((iri) => iri !== own) ? parameters({ merged, named: [] }) : [];
      return { clauses: from("FROM NAMED", named), graphs };
    }
  }
}

/** The text of a query that has no dataset clauses of its own, with these. */
export function spellWithClauses(tokens: Token[], clauses: string): string {
  if (clauses === "") return spell(tokens);
  const at = placeOfClauses(tokens);
  return `${spell(tokens.slice(0, at))} ${clauses}${spell(tokens.slice(at))}`.trimEnd();
}

function placeOfClauses(tokens: Token[]): number {
  const form = tokens.findIndex(({ text }) => QUERY_FORMS.has(text));
  let depth = 0;
  const at = tokens.findIndex(({ text }, index) => {
    if (index <= form) return false;
    const isTemplate = text === "{" && tokens[index - 1]?.text === "CONSTRUCT";
    if (depth === 0 && !isTemplate && AFTER_CLAUSES.includes(text)) return true;
    depth += depthChange(text);
    return false;
  });
  return at < 0 ? tokens.length : at;
}
