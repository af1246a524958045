import { applyEdits, type Edit } from "../../gateway/engine/edits.ts";
import type { Operation } from "../../gateway/engine/protocol.ts";
import { checkSize } from "../../gateway/engine/size.ts";
import { irisAfter, type Token, tokenise } from "../../gateway/engine/tokens.ts";
import { type Step, splitSteps, statedDataset, usingClauses } from "../../gateway/engine/update.ts";
import type { RdfDataset } from "../../model/engine.ts";
import { Problem } from "../../model/problem.ts";
import { demandGraph, type HubContext } from "./graphs.ts";

/** An update goes on when its sender has gone, as on a real store, so it needs an end of its own. */
const LONGEST = 120_000;

interface Endpoint {
  /** The publication's graph, which is the default graph. */
  own: string;
  /** The named graphs to read, for those that the request states. */
  named(stated: RdfDataset): string[];
}

/** Oxigraph knows one default graph, so each step is rewritten to name the graphs that it reads and writes. */
export async function runUpdate({ text, dataset }: Operation, endpoint: Endpoint, context: HubContext): Promise<void> {
  const tokens = tokenise(text, endpoint.own);
  const edits = splitSteps(tokens).flatMap((step) => {
    checkSize(step.where ? step.tokens.slice(step.tokens.indexOf(step.where)) : step.tokens);
    const first = step.outline[0]?.word ?? "";
    if (!["INSERT", "DELETE", "WITH"].includes(first)) return manageGraphs(step, endpoint.own, context);
    return changeTriples(step, { text, stated: statedDataset(step, dataset) }, endpoint, context);
  });
  const { database } = context.publications;
  const signal = AbortSignal.timeout(LONGEST);
  await database.checkUpdate(text, endpoint.own, signal);
  await database.update(applyEdits(text, edits), endpoint.own, signal);
}

/** `LOAD`, `CLEAR`, `DROP`, `CREATE`, `COPY`, `MOVE` and `ADD`. */
function manageGraphs({ outline }: Step, own: string, context: HubContext): Edit[] {
  if (outline.some(({ word }) => word === "ALL" || word === "NAMED")) {
    throw new Problem("forbidden", "Name the publications to change, in the place of ALL or NAMED.");
  }
  const verb = outline[0]?.word;
  const graphs = outline.flatMap(({ word, iri }) => (word === "DEFAULT" ? own : (iri ?? [])));
  // LOAD's first IRI is a document, which Oxigraph will refuse to fetch.
  const [first, second] = verb === "LOAD" ? [graphs[1] ?? own] : graphs;
  if (first) demandGraph(verb === "COPY" || verb === "ADD" ? "viewer" : "publisher", first, context);
  if (second) demandGraph("publisher", second, context);

  const edits = outline.filter(({ word }) => word === "DEFAULT").map((token) => replace(token, `GRAPH <${own}>`));
  // A publication exists also while it is empty, which a graph in Oxigraph need not.
  const creations = graphs.slice(verb === "LOAD" ? 1 : 0).map((graph) => `CREATE SILENT GRAPH <${graph}>;`);
  return [before(outline[0], creations.join("")), ...edits];
}

/** `INSERT` and `DELETE`, in all their forms. */
function changeTriples(
  step: Step,
  sent: { text: string; stated: RdfDataset },
  endpoint: Endpoint,
  context: HubContext,
): Edit[] {
  const { outline, where } = step;
  const [target = endpoint.own] = irisAfter(outline, "WITH");
  const templates = step.tokens.filter(({ start }) => !where || start < where.start);
  for (const graph of graphsWritten(templates, target)) demandGraph("publisher", graph, context);

  const { stated, text } = sent;
  const defaultGraphs = stated.defaultGraphs.length > 0 ? stated.defaultGraphs : [target];
  const edits = outline[0]?.word === "WITH" ? [] : [before(outline[0], `WITH <${target}>`)];
  if (where) return [...edits, usingClauses(outline, where, { defaultGraphs, namedGraphs: endpoint.named(stated) })];

  // The short forms take no WITH, so they are spelled out (SPARQL 1.1 Update §3.1.3.3).
  const [, form, open, close] = outline;
  if (!form || !open || !close) return [];
  const pattern = form.word === "WHERE" ? text.slice(open.start, close.end) : "{}";
  return [...edits, replace(form, ""), { start: close.end, end: close.end, text: `WHERE ${pattern}` }];
}

function graphsWritten(templates: Token[], defaultGraph: string): Set<string> {
  const graphs = new Set<string>();
  let depth = 0;
  for (const [at, { word, iri }] of templates.entries()) {
    if (word === "{") depth++;
    if (word === "}") depth--;
    if (templates[at - 1]?.word === "GRAPH") {
      if (iri === undefined) throw new Problem("forbidden", "Name the publication to change by its IRI.");
      graphs.add(iri);
    } else if (depth === 1 && !["{", "}", ".", "GRAPH"].includes(word)) {
      graphs.add(defaultGraph);
    }
  }
  return graphs;
}

function replace({ start, end }: Token, text: string): Edit {
  return { start, end, text };
}

function before(token: Token | undefined, text: string): Edit {
  const start = token?.start ?? 0;
  return { start, end: start, text };
}
