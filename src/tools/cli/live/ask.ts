import { gunzipSync } from "node:zlib";
import { protocolCall } from "../../../gateway/upstream/call.ts";
import type { Client } from "../../../gateway/upstream/client.ts";
import { connect } from "../../../gateway/upstream/connect.ts";
import { readBody } from "../../../gateway/upstream/result-body.ts";
import type { Upstream } from "../../../model/manifest.ts";
import type { QueryForm, Statement } from "../../../model/plan.ts";
import type { Platform } from "../../../model/platform.ts";
import { Problem } from "../../../model/problem.ts";
import { normalise } from "../../../results/normalise.ts";

// Someone is waiting at a terminal, and the question is the cheapest there is.
const LONGEST_WAIT = 15_000;
const LARGEST_ANSWER = 4_000_000;

export type Place = Pick<Statement, "endpoint" | "graphs">;

/** `status` is the upstream's, if it answered with an error. */
export interface Failure {
  problem: Problem;
  status?: number;
}

export type Reply = Failure | { problem?: undefined; status?: undefined; found: boolean };

/** Gives a query's answer, by default in the format `rows`, or throws a `Problem`. */
type Send = <Answer = Rows>(form: QueryForm, text: string, place: Place, format?: "rows" | "json") => Promise<Answer>;
type Rows = { boolean: boolean; rows: Record<string, unknown>[] };

export function clientWithoutRetries(upstream: Upstream, platform: Platform): Client {
  return connect({ ...upstream, retries: 0, timeout: Math.min(upstream.timeout, LONGEST_WAIT) }, platform);
}

/** Sends each query once and uncached, signed and sent as a real one is. */
export function senderTo(upstream: Upstream, platform: Platform): Send {
  const client = clientWithoutRetries(upstream, platform);
  const limits = { ...platform.capacity, resultSize: LARGEST_ANSWER };
  return async (form, text, { endpoint, graphs }, format = "rows") => {
    const { bytes, gzip } = await client.exchange(
      protocolCall({ form, text, endpoint, graphs }, upstream),
      (response) => normalise(readBody(response, upstream.name, endpoint), form, { format }, limits),
    );
    return JSON.parse(new TextDecoder().decode(gzip ? gunzipSync(bytes) : bytes));
  };
}

/** Asks whether there is a triple in a place. */
export function ask(upstream: Upstream, place: Place, platform: Platform): Promise<Reply> {
  const send = senderTo(upstream, platform);
  // Laces may take nothing but SELECT.
  const finding =
    upstream.kind === "laces"
      ? send("select", "SELECT ?p { ?s ?p ?o } LIMIT 1", place).then(({ rows }) => rows.length > 0)
      : send("ask", "ASK { ?s ?p ?o }", place).then(({ boolean }) => boolean);
  return finding.then((found) => ({ found }), failureOf);
}

/** Throws on what is no `Problem`. */
export function failureOf(problem: unknown): Failure {
  if (!(problem instanceof Problem)) throw problem;
  return { problem, status: problem.extras.members?.upstreamStatus as number | undefined };
}

/** Whether the upstream may have refused a graph that the request names. */
export function refusesGraph(status: number | undefined): boolean {
  return status === 400 || status === 403 || status === 404;
}

export function inGraph(endpoint: string, iri: string): Place {
  return { endpoint, graphs: [["default-graph-uri", iri]] };
}
