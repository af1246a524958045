import { applyEdits, type Edit } from "../../gateway/engine/edits.ts";
import { type Operation, readOperation } from "../../gateway/engine/protocol.ts";
import { answerQuery } from "../../gateway/engine/query.ts";
import { irisAfter, type Token, tokenise } from "../../gateway/engine/tokens.ts";
import type { RdfDataset } from "../../model/engine.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import { demandGraph, type HubContext, readableGraphs } from "./graphs.ts";
import { runUpdate } from "./update.ts";

/** Queries on Laces use these without declaring them. */
const PROLOGUE = Object.entries({
  rdf: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
  rdfs: "http://www.w3.org/2000/01/rdf-schema#",
  owl: "http://www.w3.org/2002/07/owl#",
  xsd: "http://www.w3.org/2001/XMLSchema#",
  skos: "http://www.w3.org/2004/02/skos/core#",
  sh: "http://www.w3.org/ns/shacl#",
  dash: "http://datashapes.org/dash#",
})
  // All on the first line, so that errors keep their line numbers.
  .map(([prefix, namespace]) => `PREFIX ${prefix}: <${namespace}> `)
  .join("");

/** Answers a request to the SPARQL endpoint of the publication or version at `path`. */
export async function answerSparql(
  request: Request,
  path: string,
  context: HubContext,
  { onlyReads = false } = {},
): Promise<Response> {
  const { publications, account } = context;
  account.requireRole("viewer", path);
  if (!publications.has(path)) throw new Problem("not-found", `There is no publication ${excerpt(path)}.`);

  const own = publications.graph(path);
  const sent = await readOperation(request);
  if (onlyReads && sent.kind === "update") throw new Problem("bad-request", "This endpoint takes queries only.");
  const text = PROLOGUE + sent.text;
  const tokens = tokenise(text, own);
  for (const iri of graphsNamed(sent, tokens)) demandGraph("viewer", iri, context);

  const services = ownServices(tokens, new URL(request.url).host, context);
  const operation = { ...sent, text: applyEdits(text, services) };

  /** Where a request states no named graphs, Laces may show all that the token can read. So does the sandbox. */
  const named = ({ namedGraphs }: RdfDataset): string[] =>
    namedGraphs.length > 0 ? [...namedGraphs, ...services.map(({ graph }) => graph)] : readableGraphs(context);

  if (operation.kind === "update") {
    await runUpdate(operation, { own, named }, context);
    return new Response(null, { status: 204 });
  }
  return answerQuery(operation, {
    database: publications.database,
    base: own,
    signal: request.signal,
    complete: (stated) => ({ defaultGraphs: [own, ...stated.defaultGraphs], namedGraphs: named(stated) }),
  });
}

function graphsNamed({ dataset }: Operation, tokens: Token[]): Set<string> {
  const keywords = ["FROM", "NAMED", "GRAPH", "USING", "WITH"];
  const inText = keywords.flatMap((keyword) => irisAfter(tokens, keyword));
  return new Set([...dataset.defaultGraphs, ...dataset.namedGraphs, ...inText]);
}

/** Turns `SERVICE` on an endpoint of this hub into `GRAPH`. Oxigraph refuses all others, so nothing is ever fetched. */
function ownServices(tokens: Token[], host: string, context: HubContext): (Edit & { graph: string })[] {
  const { publications } = context;
  const hosts = [host, new URL(publications.graphBase).host];

  return tokens.flatMap((token, at) => {
    if (token.word !== "SERVICE") return [];
    const endpoint = tokens[tokens[at + 1]?.word === "SILENT" ? at + 2 : at + 1];
    const [, named = "", path] = /^https?:\/\/([^/]+)\/(.+)\/sparql$/.exec(endpoint?.iri ?? "") ?? [];
    if (!endpoint || !path || !hosts.includes(named)) return [];

    const graph = publications.graph(path);
    demandGraph("viewer", graph, context);
    return [{ start: token.start, end: endpoint.end, text: `GRAPH <${graph}>`, graph }];
  });
}
