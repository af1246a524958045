import { collect } from "../model/encoding.ts";
import type { Bytes } from "../model/plan.ts";
import type { Lease } from "./budget.ts";

/** As `collect`, but it reads on only while there is room. The bytes stay on the lease. */
export async function collectWithin(
  chunks: AsyncIterable<Uint8Array>,
  limit: number,
  memory: Lease,
): Promise<Bytes | undefined> {
  let weight = 0;
  async function* counted(): AsyncIterable<Uint8Array> {
    for await (const chunk of chunks) {
      // Twice, until the chunks have been joined.
      await memory.reserve(2 * memory.ofBuffer(chunk.length));
      weight += memory.ofBuffer(chunk.length);
      yield chunk;
    }
  }
  const bytes = await collect(counted(), limit);
  memory.add(-weight);
  return bytes;
}
