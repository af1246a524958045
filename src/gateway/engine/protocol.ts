import { parseAccept } from "hono/utils/accept";
import type { RdfDataset } from "../../model/engine.ts";
import type { Bytes } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import { parseMediaType } from "../../results/common/media-type.ts";
import type { Token } from "./tokens.ts";

/** A SPARQL 1.1 Protocol request. */
export interface Operation {
  kind: "query" | "update";
  text: string;
  /** What the graph parameters state. */
  dataset: RdfDataset;
  accept: string;
}

const DIRECT = new Map([
  ["application/sparql-query", "query"],
  ["application/sparql-update", "update"],
]);

const GRAPH_PARAMETERS = {
  query: { defaultGraphs: "default-graph-uri", namedGraphs: "named-graph-uri" },
  update: { defaultGraphs: "using-graph-uri", namedGraphs: "using-named-graph-uri" },
};

export async function readOperation(request: Request): Promise<Operation> {
  const parameters = await readParameters(request);
  const kind = parameters.has("update") ? "update" : "query";
  const [text, ...others] = [...parameters.getAll("query"), ...parameters.getAll("update")];
  if (text === undefined || others.length > 0) throw new Problem("bad-request", "Send exactly one query or update.");
  if (kind === "update" && request.method !== "POST") throw new Problem("bad-request", "Send an update by POST.");

  const names = GRAPH_PARAMETERS[kind];
  const dataset = {
    defaultGraphs: parameters.getAll(names.defaultGraphs),
    namedGraphs: parameters.getAll(names.namedGraphs),
  };
  return { kind, text, dataset, accept: request.headers.get("accept") || "*/*" };
}

async function readParameters(request: Request): Promise<URLSearchParams> {
  const inUrl = new URL(request.url).searchParams;
  if (request.method === "GET") return inUrl;
  if (request.method !== "POST") throw new Problem("method-not-allowed", "Use GET or POST.");

  const { type } = parseMediaType(request.headers.get("content-type") ?? "");
  const direct = DIRECT.get(type);
  if (direct) return new URLSearchParams([...inUrl, [direct, await request.text()]]);
  if (type !== "application/x-www-form-urlencoded") {
    throw new Problem("unsupported-media-type", `Send a form, ${[...DIRECT.keys()].join(" or ")}.`);
  }
  return new URLSearchParams([...inUrl, ...new URLSearchParams(await request.text())]);
}

const TABLE_TYPES = [
  "application/sparql-results+json",
  "application/json",
  "application/sparql-results+xml",
  "text/csv",
  "text/tab-separated-values",
];

export const GRAPH_TYPES = [
  "text/turtle",
  "application/n-triples",
  "application/n-quads",
  "application/trig",
  "application/ld+json",
  "application/rdf+xml",
];

export function resultTypes(query: Token[]): string[] {
  const form = query.find(({ word }) => ["SELECT", "ASK", "CONSTRUCT", "DESCRIBE"].includes(word))?.word;
  return form === "CONSTRUCT" || form === "DESCRIBE" ? GRAPH_TYPES : TABLE_TYPES;
}

export function negotiate(accept: string, offered: string[]): string {
  const ranges = parseAccept(accept.toLowerCase()).filter(({ q }) => q > 0);
  for (const { type: range } of ranges) {
    const match = offered.find((type) => [type, `${type.split("/")[0]}/*`, "*/*"].includes(range));
    if (match) return match;
  }
  throw new Problem("not-acceptable", `Accept one of ${offered.join(", ")}.`);
}

export function textResponse(text: string | Bytes, mediaType: string, status = 200): Response {
  return new Response(text, { status, headers: { "content-type": `${mediaType}; charset=utf-8` } });
}

/** Answers a `Problem` the way that stores do, in plain text. Anything else is thrown on. */
export function refusal(error: unknown): Response {
  if (!(error instanceof Problem)) throw error;
  return textResponse(error.message, "text/plain", error.status);
}
