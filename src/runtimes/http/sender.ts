import { pipeline, type Transform } from "node:stream";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { type Sender, Unsent } from "../../model/platform.ts";
import { messageOf } from "../../model/problem.ts";
import type { HttpResponse } from "./client.ts";
import { connectionPool, type PoolOptions } from "./pool.ts";

const DECODERS = new Map<string, () => Transform>([
  ["gzip", createUnzip],
  ["x-gzip", createUnzip],
  ["deflate", createUnzip],
  ["br", createBrotliDecompress],
]);

const NEVER_CONNECTED = /^(?:ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$|CERT|^UNABLE_TO_VERIFY/;
/** undici has no codes of their own for a proxy that does not let a request through. */
const STOPPED_AT_PROXY = /^Proxy (?:response|Authentication Required|Connection)/i;

/** Sends over kept-alive connections. */
export function pooledSender(options: PoolOptions): Sender {
  const send = connectionPool(options);

  return async ({ method, url, headers, body, signal }) => {
    const { origin, pathname, search } = new URL(url);
    const accepting = { "accept-encoding": "gzip, br", ...headers };
    const response = await send({ origin, path: pathname + search, method, headers: accepting, body, signal }).catch(
      throwSorted,
    );
    const header = (name: string): string | undefined => response.headers[name]?.toString();
    const decoded = decode(response, header("content-encoding"));
    return { status: response.status, header, body: decoded.body, discard: decoded.discard };
  };
}

function throwSorted(error: NodeJS.ErrnoException): never {
  const isUnsent = NEVER_CONNECTED.test(error?.code ?? "") || STOPPED_AT_PROXY.test(messageOf(error));
  throw isUnsent ? new Unsent(messageOf(error) || error.code) : error;
}

function decode(response: HttpResponse, encoding = ""): Pick<HttpResponse, "body" | "discard"> {
  const decoder = DECODERS.get(encoding.trim().toLowerCase());
  if (!decoder) return response;
  // Whoever reads the body hears of its errors. Without a listener, one that nobody reads would end the process.
  const body = pipeline(response.body, decoder(), () => {}).on("error", () => {});
  return {
    body,
    discard(): void {
      body.destroy();
      response.discard();
    },
  };
}
