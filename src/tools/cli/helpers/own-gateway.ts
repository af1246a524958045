// A gateway in the command's own process, called as its manager.

import { createGateway } from "../../../index.ts";
import type { Manifest } from "../../../model/manifest.ts";
import type { LogLine } from "../../../model/platform.ts";
import type { Code } from "../../../model/problem.ts";
import { nodePlatform } from "../../../runtimes/node/platform.ts";
import { makeManager } from "./manager.ts";
import { UsageError } from "./terminal.ts";

/** A problem, with what the gateway would have kept for its log. */
export interface Refusal {
  code: Code;
  detail: string;
  upstreamStatus?: number;
  reason?: string;
}

type Outcome = { response: Response; refusal?: undefined } | { refusal: Refusal };

/** Calls a route. With a body, the call is a POST. */
export type Call = (path: string, body?: URLSearchParams | Blob) => Promise<Outcome>;

/**
 * A gateway inside this process, and a caller who manages all of it. Whoever runs a command holds the config and its
 * secrets anyway; going through the routes makes a command get what a frontend would.
 */
export async function ownGateway(manifest: Manifest, config: string): Promise<Call> {
  const { caller, key } = await makeManager("command-line", manifest);
  const logged: LogLine[] = [];
  const platform = nodePlatform({ config, log: (line) => logged.push(line) });
  const gateway = createGateway({ manifest: { ...manifest, callers: [caller], watches: undefined }, platform });

  return async (path, body) => {
    const init = { method: body ? "POST" : "GET", body, headers: { "x-api-key": key } };
    const response = await gateway.request(path, init);
    if (response.ok) return { response };
    const problem = (await response.json()) as Refusal & { requestId: string };
    const reason = logged.find(({ id }) => id === problem.requestId)?.reason;
    return { refusal: { ...problem, reason: reason?.toString() } };
  };
}

export function errorOf({ code, detail, reason }: Refusal): Error {
  const words = `${code}  ${detail}${reason ? ` (${reason})` : ""}`;
  return code === "bad-parameter" ? new UsageError(words) : new Error(words);
}
