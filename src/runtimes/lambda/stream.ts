import { Readable, type Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { Reply } from "../../gateway/http/context.ts";
import { chunksOf } from "./plain-http.ts";

/** What AWS passes on in one streamed answer. */
export const LARGEST_STREAM = 200_000_000;

const SLICE = 64 * 1024;

/** Writes an answer no faster than AWS takes it, and ends the stream. */
export function streamAnswer(reply: Reply, stream: Writable): Promise<void> {
  const head = { statusCode: reply.status, headers: reply.headers };
  return pipeline(Readable.from(slicesOf(reply)), awslambda.HttpResponseStream.from(stream, head));
}

async function* slicesOf(reply: Reply): AsyncIterable<Uint8Array | string> {
  // The runtime sends the head with the first write. Without one, a 204 or 304 would arrive as a bare 200.
  yield "";
  for await (const chunk of chunksOf(reply)) {
    for (let start = 0; start < chunk.length; start += SLICE) yield chunk.subarray(start, start + SLICE);
  }
}
