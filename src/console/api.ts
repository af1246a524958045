import type { Role } from "../model/manifest.ts";
import type { Pair } from "../model/plan.ts";

export interface Dataset {
  name: string;
  description?: string;
  role: Role;
  graphs: string[];
  prefixes: Record<string, string>;
  versions: boolean;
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

/** The same call with these parameters in the place of any that it has by their names. */
export function withParameters(call: Call, changes: Record<string, string>): Call {
  const kept = call.parameters?.filter(([name]) => !Object.hasOwn(changes, name)) ?? [];
  return { ...call, parameters: [...kept, ...Object.entries(changes)] };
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
