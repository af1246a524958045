import type { QueryDetails } from "../../gateway/openapi/describe-query.ts";
import type { Role } from "../../model/manifest.ts";
import type { Pair } from "../../model/plan.ts";

export interface Dataset {
  name: string;
  description?: string;
  role: Role;
  graphs: string[];
  prefixes: Record<string, string>;
  versions: boolean;
  languages?: string[];
  labelProperties?: string[];
  /** Those that the caller may run. */
  queries: QueryDetails[];
}

/** A request to the gateway, as plain data, so that it can be sent or shown as code. */
export interface Call {
  method: "GET" | "POST" | "DELETE";
  /** From the gateway's root, without a leading slash. */
  path: string;
  parameters?: Pair[];
  body?: { type: string; text: string };
}

interface Problem {
  code: string;
  detail: string;
  status?: number;
  parameter?: string;
  line?: number;
  column?: number;
}

export class Refusal extends Error {
  readonly problem: Problem;

  constructor(problem: Problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

// This script is ROOT/console/app.js, wherever the gateway is mounted.
const ROOT = new URL("..", import.meta.url);

/** The key or token. It lives in this variable alone, so it is gone when the page is. */
export const session = { credential: "" };

export function pathOf(...segments: string[]): string {
  return segments.map(encodeURIComponent).join("/");
}

export function urlOf({ path, parameters }: Call): string {
  const url = new URL(path, ROOT);
  url.search = new URLSearchParams(parameters).toString();
  return url.href;
}

/** The same call with these parameters in the place of any that it has by their names. `undefined` takes one away. */
export function withParameters(call: Call, changes: Record<string, string | undefined>): Call {
  const kept = call.parameters?.filter(([name]) => !Object.hasOwn(changes, name)) ?? [];
  return {
    ...call,
    parameters: [...kept, ...Object.entries(changes).filter((pair): pair is Pair => pair[1] !== undefined)],
  };
}

export function parameterOf({ parameters }: Call, name: string): string | undefined {
  return parameters?.find(([given]) => given === name)?.[1];
}

/** Throws a `Refusal` for anything but success. */
export async function send(call: Call, credential = session.credential): Promise<Response> {
  const headers = new Headers();
  if (credential) headers.set("authorization", `Bearer ${credential}`);
  if (call.body) headers.set("content-type", call.body.type);

  // The browser's own cache would hide what the gateway's did.
  const request = { method: call.method, headers, body: call.body?.text, cache: "no-store" } as const;
  const response = await fetch(urlOf(call), request).catch(() => {
    throw new Refusal({ code: "unreachable", detail: "The gateway did not answer. Check that it is running." });
  });
  if (response.ok) return response;

  const fallback = { code: "failed", detail: "Something in front of the gateway refused the call." };
  throw new Refusal({ ...fallback, ...(await response.json().catch(() => ({}))), status: response.status });
}

export async function read<Body>(path: string, credential?: string): Promise<Body> {
  return (await send({ method: "GET", path }, credential)).json();
}

export function sparqlCall({ name }: Dataset, text: string, parameters: Pair[], kind = "query"): Call {
  const body = { type: `application/sparql-${kind}`, text };
  return { method: "POST", path: pathOf("datasets", name, "sparql"), parameters, body };
}

export async function select<Row>(dataset: Dataset, text: string, parameters: Pair[] = []): Promise<Row[]> {
  const response = await send(sparqlCall(dataset, text, [...parameters, ["format", "rows"]]));
  return (await response.json()).rows;
}
