import type { Statement } from "../../model/plan.ts";
import type { Token } from "../../model/token.ts";
import { type Operation, spell } from "../tokens.ts";
import { contain } from "./contain.ts";
import { fromParameters, isEmpty, orDefault, stateInFull } from "./graphs.ts";
import { confinePattern, takeClauses } from "./pattern.ts";
import type { Scope } from "./scope.ts";
import { spellWithClauses, stateGraphs } from "./stating.ts";
import { confineUpdate } from "./update.ts";

type Confined = Pick<Statement, "text" | "graphs">;

/**
 * Keeps an operation to the graphs and services of its scope, or refuses it. Needs no grammar.
 * `parameters` are the protocol's graph parameters, as the caller gave them.
 */
export function confine({ form, tokens }: Operation, scope: Scope, parameters: Statement["graphs"] = []): Statement {
  const { text, graphs } = (form === "update" ? confineUpdate : confineQuery)(tokens, scope, parameters);
  return { form, endpoint: scope.endpoint, text, graphs };
}

function confineQuery(tokens: Token[], scope: Scope, parameters: Statement["graphs"]): Confined {
  const given = fromParameters(parameters, "query", scope);
  const { stated, rest } = takeClauses("FROM", tokens, scope);
  const { allowed } = scope;
  if (!allowed && isEmpty(given) && !isEmpty(stated)) {
    return { text: spell(confinePattern(tokens, scope).tokens), graphs: [] };
  }
  // Parameters replace FROM (SPARQL 1.1 Protocol §2.1.4), but Virtuoso merges the two. So only one of them is sent.
  const pattern = confinePattern(rest, scope);
  const { merged, named } = orDefault(isEmpty(given) ? stated : given, scope);
  const asked = { merged: allowed?.laces ? [allowed.laces.own, ...merged] : merged, named };
  const selection = allowed ? stateInFull(asked, pattern.graphs, allowed) : asked;
  const sent = allowed ? contain(pattern.tokens, selection.named) : pattern.tokens;
  const { clauses, graphs } = stateGraphs(selection, scope);
  return { text: spellWithClauses(sent, clauses), graphs };
}
