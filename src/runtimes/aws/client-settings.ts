import { buildQueryString, type HttpRequest, HttpResponse } from "@smithy/core/protocols";
import { collect } from "../../model/encoding.ts";
import { messageOf } from "../../model/problem.ts";
import { nodeClient } from "../http/node-client.ts";
import { connectionPool } from "../http/pool.ts";

const TIMEOUT = 4000;

const send = connectionPool({ direct: nodeClient, longestIdle: 50_000 });

/**
 * For every AWS client. The SDK's own HTTP client has no timeout, follows no proxy, and after a freeze spends one
 * attempt on each dead connection that it holds. So the SDK signs and retries, and the gateway's pool sends.
 */
export const CLIENT_SETTINGS = { maxAttempts: 2, requestHandler: { handle } };

async function handle(request: HttpRequest): Promise<{ response: HttpResponse }> {
  const { protocol, hostname, port, method, headers, body } = request;
  const origin = `${protocol}//${hostname}${port ? `:${port}` : ""}`;
  const path = [request.path, buildQueryString(request.query)].filter(Boolean).join("?");
  try {
    const answer = await send({ origin, path, method, headers, body, signal: AbortSignal.timeout(TIMEOUT) });
    const fields = Object.entries(answer.headers).map(([name, value]) => [name, String(value)]);
    const bytes = await collect(answer.body, Infinity);
    return {
      response: new HttpResponse({ statusCode: answer.status, headers: Object.fromEntries(fields), body: bytes }),
    };
  } catch (error) {
    // By this name the SDK knows a failure of the network, which it tries again.
    throw Object.assign(new Error(messageOf(error)), { name: "TimeoutError" });
  }
}
