// The check of SPARQL on the hub's REST API, where an id and not a path names the publication.
import type { LacesUpstream, Limits } from "../../model/manifest.ts";
import type { Statement } from "../../model/plan.ts";
import { excerpt } from "../../model/problem.ts";
import type { Place } from "../../model/token.ts";
import { parsePublication } from "../publication-path.ts";
import { readTokens } from "../read/tokenise.ts";
import { hasScheme } from "../terms.ts";
import { iriOf, isVerb, problemAt, type Submission } from "../tokens.ts";
import { checkOperation } from "./check.ts";
import type { Scope } from "./scope.ts";

/** An IRI after one of these names a graph. */
const BEFORE_GRAPH = ["FROM", "NAMED", "GRAPH", "USING", "WITH", "ADD", "COPY", "MOVE", "TO"];
const UPDATE_VERBS = ["INSERT", "DELETE", "WITH", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "COPY", "MOVE"];

interface Relay {
  hub: LacesUpstream;
  endpoint: string;
  limits: Limits;
  /** Throws unless the caller may write. */
  authoriseUpdate(): void;
}

/** The caller has a role on the whole hub, so any of its graphs and endpoints will do, spelled as they were sent. */
export function checkRelayed(submission: Submission, { hub, endpoint, limits, authoriseUpdate }: Relay): Statement {
  const { tokens } = readTokens(submission.text, {}, limits);
  if (UPDATE_VERBS.includes(tokens.find(isVerb)?.text ?? "")) authoriseUpdate();

  for (const [, iri] of submission.graphs) if (iri !== "") requireHubGraph(iri, hub);
  const said = tokens.filter(({ text }) => text !== "SILENT");
  for (const [index, token] of said.entries()) {
    const isGraph = token.kind === "iri" && BEFORE_GRAPH.includes(said[index - 1]?.text ?? "");
    if (isGraph) requireHubGraph(iriOf(token), hub, token);
  }
  // Publishers advertise their endpoints with http.
  const services = [...new Set([hub.url, hub.url.replace(/^https:/, "http:")])];
  const nothingElse = { prefixes: {}, loadFrom: [], functions: [], defaultGraphs: [] };
  const scope: Scope = { name: hub.name, endpoint, services, takesUpdates: true, ...nothingElse };
  return checkOperation(submission, scope, limits);
}

function requireHubGraph(iri: string, hub: LacesUpstream, place?: Place): void {
  if (hasScheme(iri) && parsePublication(iri, hub) !== undefined) return;
  const detail = `<${excerpt(iri, 300)}> is not a graph of "${hub.name}". Its graphs are named <${hub.graphBase}/PUBLICATION>.`;
  throw problemAt(place, "graph-not-allowed", detail);
}
