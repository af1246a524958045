import assert from "node:assert/strict";
import { gunzipSync } from "node:zlib";
import { request } from "undici";
import { expecting, rowsResult } from "./data.ts";
import { BROWSER, searchPath } from "./project.ts";

let downloads = 0;

/**
 * Gives a function that asks a gateway for a large result, as a browser would, and tells the milliseconds to its last
 * byte. The answer is unpacked and checked after the clock has stopped. No two requests are equal.
 */
export function downloader(size) {
  const verify = expecting(rowsResult(size));
  return async (gateway) => {
    const { elapsed, text } = await answerTo(gateway.url + searchPath(++downloads, size), BROWSER, { reset: true });
    verify(text);
    return elapsed;
  };
}

/** A successful answer: its `bytes` as they came, the milliseconds that those took, and its `text`. */
export async function answerTo(url, headers, options) {
  const started = performance.now();
  const response = await request(url, { headers, ...options });
  const bytes = Buffer.from(await response.body.arrayBuffer());
  const elapsed = performance.now() - started;

  const text = String(response.headers["content-encoding"] === "gzip" ? gunzipSync(bytes) : bytes);
  assert(response.statusCode === 200, `${response.statusCode} ${text.slice(0, 500)}`);
  return { bytes, elapsed, text };
}
