// The graph rules for a WHERE clause, and for FROM and USING.

import type { Token } from "../../model/token.ts";
import { depthChange, iriOf, problemAt } from "../tokens.ts";
import { readableGraph, type Selection } from "./graphs.ts";
import type { Scope } from "./scope.ts";
import { allowedService } from "./services.ts";

// In tokens that the grammar or `checkVendorSyntax` has accepted, a keyword means one thing wherever it stands. So what
// follows GRAPH, SERVICE, FROM or USING is found by looking at each token once, however deeply it is nested.

export interface Pattern {
  tokens: Token[];
  /** The IRIs after GRAPH. Absent if no named graph is read: by GRAPH, also with a variable, or by DESCRIBE. */
  graphs?: string[];
}

/** Checks every GRAPH and SERVICE, and spells their targets as the upstream knows them. */
export function confinePattern(tokens: Token[], scope: Scope): Pattern {
  let graphs: string[] | undefined;
  let depth = 0;
  /** While inside a SERVICE: the depth at which the outermost one stands. */
  let serviceDepth: number | undefined;
  /** The keyword whose operand comes next. */
  let keyword: string | undefined;
  const confined = tokens.map((token) => {
    const before = keyword;
    if (token.text !== "SILENT") keyword = token.kind === "keyword" ? token.text : undefined;
    depth += depthChange(token.text);
    if (token.text === "}" && depth === serviceDepth) serviceDepth = undefined;
    if (before === "SERVICE" && token.text !== "SILENT") {
      serviceDepth ??= depth;
      return allowedService(token, scope);
    }
    // Jena and Virtuoso look for a description in the named graphs as well.
    if (token.text === "DESCRIBE") graphs = [];
    if (before !== "GRAPH") return token;
    if (serviceDepth !== undefined) {
      const detail = "GRAPH inside SERVICE could read any graph of that endpoint. Query its default graph.";
      throw problemAt(token, "service-not-allowed", detail);
    }
    graphs ??= [];
    if (token.kind !== "iri") return token;
    const iri = readableGraph(iriOf(token), scope, token);
    graphs.push(iri);
    return { ...token, text: `<${iri}>` };
  });
  return { tokens: confined, graphs };
}

/** Takes the FROM or USING clauses out of the tokens, and checks their graphs. */
export function takeClauses(
  keyword: "FROM" | "USING",
  tokens: Token[],
  scope: Scope,
): { stated: Selection; rest: Token[] } {
  const stated: Selection = { merged: [], named: [] };
  const rest: Token[] = [];
  let half: string[] | undefined;
  for (const token of tokens) {
    if (token.text === keyword) half = stated.merged;
    else if (!half) rest.push(token);
    else if (token.text === "NAMED") half = stated.named;
    else {
      half.push(readableGraph(iriOf(token), scope, token));
      half = undefined;
    }
  }
  return { stated, rest };
}
