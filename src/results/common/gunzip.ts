import type { Bytes } from "../../model/plan.ts";

const SLICE = 16 * 1024;

/** In slices, so that no more is unpacked than the reader is ready for. */
export function gunzip(bytes: Bytes): ReadableStream<Uint8Array> {
  let offset = 0;
  const slices = new ReadableStream<Bytes>({
    pull(controller) {
      controller.enqueue(bytes.subarray(offset, offset + SLICE));
      offset += SLICE;
      if (offset >= bytes.length) controller.close();
    },
  });
  return slices.pipeThrough(new DecompressionStream("gzip"));
}
