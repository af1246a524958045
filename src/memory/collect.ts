import { concat } from "../model/encoding.ts";
import type { Bytes } from "../model/plan.ts";
import type { Lease } from "./budget.ts";

/** As `collect`, but it reads on only while there is room. The bytes stay on the lease. */
export async function collectWithin(
  chunks: AsyncIterable<Uint8Array>,
  limit: number,
  memory: Lease,
): Promise<Bytes | undefined> {
  const seen: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    // Twice, until the chunks have been joined.
    await memory.reserve(2 * memory.ofBuffer(chunk.length));
    length += chunk.length;
    if (length > limit) break;
    seen.push(chunk);
  }
  memory.add(-memory.ofBuffer(length));
  return length > limit ? undefined : concat(seen);
}
