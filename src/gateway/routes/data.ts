import type { Upstream } from "../../model/manifest.ts";
import type { Pair, Statement } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import { datasetScope, type Scope } from "../../sparql/guard/scope.ts";
import { type Action, graphUpdate, readGraphStatement } from "../../sparql/write/graph-store.ts";
import { execute } from "../execution/execute.ts";
import { readBytes } from "../http/body.ts";
import { type CallerContext, openDataset, type Reply } from "../http/context.ts";
import { flag, single, urlPairs } from "../http/pairs.ts";
import { requesterOf } from "../http/requester.ts";
import { respond } from "../http/respond.ts";
import { protocolOutput } from "../http/sparql-protocol.ts";
import { LongUpdate } from "../upstream/long-update.ts";

// The SPARQL 1.1 Graph Store HTTP Protocol.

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
  const statement = action
    ? await writeStatement(action, graph, scope, upstream, context)
    : readGraphStatement(graph, scope);
  const output = protocolOutput(statement.form, pairs, context.request, dataset.prefixes);
  const plan = { upstream: upstream.name, dataset: dataset.name, statement, output, cache: dataset.cache };
  return respond(await execute(plan, context.services, requesterOf(context)), plan, context);
}

/** §4.2. Gives `undefined` for the default graph. */
function graphOf(pairs: Pair[]): string | undefined {
  const graph = single(pairs, "graph");
  if (flag(pairs, "default") === (graph === undefined)) return graph;
  throw new Problem("bad-request", "Say which graph, with either ?graph=ALIAS_OR_IRI or ?default.");
}

async function writeStatement(
  action: Action,
  graph: string | undefined,
  scope: Scope,
  upstream: Upstream,
  context: CallerContext,
): Promise<Statement> {
  const { request, services, memory } = context;
  const text = new LongUpdate(upstream, memory);
  // First, so that a graph that may not be written is refused before the body is read.
  const update = graphUpdate(action, graph, scope, text.add, memory);
  if (action !== "drop") {
    const bytes = await readBytes(context, services.manifest.limits.bodySize);
    const { readGraph } = await import("../../results/read-graph.ts");
    const { origin, pathname } = new URL(request.url);
    const contentType = request.headers.get("content-type") ?? undefined;
    await readGraph({ bytes, contentType, base: origin + pathname }, update.add, memory);
  }
  return { form: "update", endpoint: scope.endpoint, graphs: [], ...text.close(await update.end()) };
}
