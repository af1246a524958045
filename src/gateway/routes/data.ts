import type { Quad } from "@rdfjs/types";
import type { Pair } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import { datasetScope } from "../../sparql/guard/scope.ts";
import { readGraphStatement, writeGraphStatement } from "../../sparql/write/graph-store.ts";
import { execute } from "../execution/execute.ts";
import { readBytes } from "../http/body.ts";
import { type CallerContext, openDataset, type Reply } from "../http/context.ts";
import { flag, single, urlPairs } from "../http/pairs.ts";
import { requesterOf } from "../http/requester.ts";
import { respond } from "../http/respond.ts";
import { protocolOutput } from "../http/sparql-protocol.ts";

// The SPARQL 1.1 Graph Store HTTP Protocol.

type Action = Parameters<typeof writeGraphStatement>[0];

const ACTIONS: Record<string, Action> = { PUT: "replace", POST: "insert", DELETE: "drop" };

export function graphStore(context: CallerContext): Promise<Reply> {
  return data(ACTIONS[context.method], context);
}

export function removeTriples(context: CallerContext): Promise<Reply> {
  return data("delete", context);
}

/** Without an action, it reads. */
async function data(action: Action | undefined, context: CallerContext): Promise<Reply> {
  const { dataset, upstream } = openDataset(context, action ? "publisher" : "viewer");
  const pairs = urlPairs(context.request);
  const graph = graphOf(pairs);
  const scope = datasetScope(dataset, upstream, single(pairs, "version"));
  // With no triples first, so that a graph that may not be written is refused before the body is read.
  let statement = action ? writeGraphStatement(action, graph, [], scope) : readGraphStatement(graph, scope);
  if (action && action !== "drop") statement = writeGraphStatement(action, graph, await quadsOf(context), scope);
  const output = protocolOutput(statement.form, pairs, context.request, dataset.prefixes);
  const plan = { upstream: upstream.name, dataset: dataset.name, statement, output, cache: dataset.cache };
  return respond(await execute(plan, context.services, requesterOf(context)), plan, context.request.headers);
}

/** §4.2. Gives `undefined` for the default graph. */
function graphOf(pairs: Pair[]): string | undefined {
  const graph = single(pairs, "graph");
  if (flag(pairs, "default") === (graph === undefined)) return graph;
  throw new Problem("bad-request", "Say which graph, with either ?graph=ALIAS_OR_IRI or ?default.");
}

async function quadsOf(context: CallerContext): Promise<Quad[]> {
  const { request, services } = context;
  const bytes = await readBytes(context, services.manifest.limits.bodySize);
  const { readGraph } = await import("../../results/read-graph.ts");
  const { origin, pathname } = new URL(request.url);
  return readGraph(bytes, request.headers.get("content-type") ?? undefined, origin + pathname);
}
