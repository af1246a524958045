import type { Quad } from "@rdfjs/types";
import type { Pair } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import { readGraphStatement, writeGraphStatement } from "../../sparql/write/graph-store.ts";
import { datasetScope } from "../../sparql/guard/scope.ts";
import { readBytes } from "../http/body.ts";
import { carryOut } from "../http/respond.ts";
import { outputOf } from "../planning/output.ts";
import { flag, single, urlPairs } from "../http/pairs.ts";
import { type CallersVisit, openDataset, type Reply } from "../http/context.ts";

// The SPARQL 1.1 Graph Store HTTP Protocol.

type Action = Parameters<typeof writeGraphStatement>[0];

const ACTIONS: Record<string, Action> = { PUT: "replace", POST: "insert", DELETE: "drop" };

export function graphStore(visit: CallersVisit): Promise<Reply> {
  return data(ACTIONS[visit.method], visit);
}

export function removeTriples(visit: CallersVisit): Promise<Reply> {
  return data("delete", visit);
}

/** Without an action, it reads. */
async function data(action: Action | undefined, visit: CallersVisit): Promise<Reply> {
  const { dataset, upstream } = openDataset(visit, action ? "publisher" : "viewer");
  const pairs = urlPairs(visit.request);
  const graph = graphOf(pairs);
  const scope = datasetScope(dataset, upstream, single(pairs, "version"));
  // With no triples first, so that a graph that may not be written is refused before the body is read.
  let statement = action ? writeGraphStatement(action, graph, [], scope) : readGraphStatement(graph, scope);
  if (action && action !== "drop") statement = writeGraphStatement(action, graph, await quadsOf(visit), scope);
  const output = outputOf(statement.form, pairs, visit.request, dataset.prefixes);
  return carryOut({ upstream: upstream.name, dataset: dataset.name, statement, output, cache: dataset.cache }, visit);
}

/** §4.2. Gives `undefined` for the default graph. */
function graphOf(pairs: Pair[]): string | undefined {
  const graph = single(pairs, "graph");
  if (flag(pairs, "default") === (graph === undefined)) return graph;
  throw new Problem("bad-request", "Say which graph, with either ?graph=ALIAS_OR_IRI or ?default.");
}

async function quadsOf({ request, services }: CallersVisit): Promise<Quad[]> {
  const bytes = await readBytes(request, services.manifest.limits.bodySize);
  const { readGraph } = await import("../../results/read-graph.ts");
  const { origin, pathname } = new URL(request.url);
  return readGraph(bytes, request.headers.get("content-type") ?? undefined, origin + pathname);
}
