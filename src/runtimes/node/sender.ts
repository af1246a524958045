import { pipeline, type Readable, type Transform } from "node:stream";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { type Sender, Unsent } from "../../model/platform.ts";
import { messageOf } from "../../model/problem.ts";
import { connectionPool, type PoolOptions } from "../connection-pool.ts";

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
export function undiciSender(options?: PoolOptions): Sender {
  const send = connectionPool(options);

  return async ({ method, url, headers, body, signal }) => {
    const { origin, pathname, search } = new URL(url);
    const request = { origin, path: pathname + search, method, body, signal };
    const response = await send({ ...request, headers: { "accept-encoding": "gzip, br", ...headers } }).catch(
      (error) => {
        const isUnsent = NEVER_CONNECTED.test(error?.code) || STOPPED_AT_PROXY.test(messageOf(error));
        throw isUnsent ? new Unsent(messageOf(error) || error.code) : error;
      },
    );
    const header = (name: string): string | undefined => response.headers[name]?.toString();
    // Whoever reads the body hears of its errors. Without a listener, one that nobody reads would end the process.
    const decoded = decode(response.body, header("content-encoding")).on("error", () => {});
    return { status: response.statusCode, header, body: decoded, discard: () => decoded.destroy() };
  };
}

function decode(body: Readable, encoding = ""): Readable {
  const decoder = DECODERS.get(encoding.trim().toLowerCase());
  return decoder ? pipeline(body, decoder(), () => {}) : body;
}
