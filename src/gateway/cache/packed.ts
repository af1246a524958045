// A small result is stored as it is, so that a miss spends no time on gzip. Its first hit compresses it for all later ones.
import { collect } from "../../model/encoding.ts";
import type { Result } from "../../model/plan.ts";

/** Below this, an answer fits one packet either way. */
const SMALLEST = 1000;

/** The result itself, where gzip does not halve it. So the copies come to at most half of the memory cache. */
const copies = new WeakMap<Result, Result>();

/** The result in the form that is best sent to a client that takes gzip. */
export function packed(result: Result): Result | Promise<Result> {
  if (result.gzip || result.bytes.length < SMALLEST) return result;
  return copies.get(result) ?? pack(result);
}

/** Hits that come meanwhile go out as they are, since on Workers no request may wait for another's stream. */
async function pack(result: Result): Promise<Result> {
  copies.set(result, result);
  const stream = new Blob([result.bytes]).stream().pipeThrough(new CompressionStream("gzip"));
  const bytes = await collect(stream, result.bytes.length / 2);
  const copy = bytes ? { ...result, bytes, gzip: true } : result;
  copies.set(result, copy);
  return copy;
}
