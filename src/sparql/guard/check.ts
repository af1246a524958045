// The check of ad hoc SPARQL: the one place where a request meets the grammar.
import type { Limits } from "../../model/manifest.ts";
import type { Statement } from "../../model/plan.ts";
import { parse } from "../read/grammar.ts";
import { readTokens } from "../read/tokenise.ts";
import { iriOf, isVerb, START, type Submission, syntaxError } from "../tokens.ts";
import { confine } from "./confine.ts";
import { refuseExtensionFunction, refuseVendorIri } from "./functions.ts";
import type { Scope } from "./scope.ts";

/** What the upstream gets for a caller's own SPARQL, unless it is refused. */
export function checkOperation({ kind, text, graphs }: Submission, scope: Scope, limits: Limits): Statement {
  const { tokens } = readTokens(text, scope.prefixes, limits);
  const { form, calls } = parse(tokens);
  if ((form === "update") !== (kind === "update")) {
    const start = tokens.find(isVerb);
    if (!start) throw syntaxError(START, "the query is empty. Begin with SELECT, ASK, CONSTRUCT or DESCRIBE.");
    const advice = kind === "query" ? 'an update. POST it as "update".' : 'a query. Send it as "query".';
    throw syntaxError(start, `${start.text} begins ${advice}`);
  }
  for (const name of calls) refuseExtensionFunction(name, scope);
  for (const token of tokens) if (token.kind === "iri") refuseVendorIri(iriOf(token), scope, token);
  return confine({ form, tokens }, scope, graphs);
}
