// `CompressionStream` has one level, at which gzip takes three times as long as all else in a large result.
import { finished } from "node:stream/promises";
import { constants, createGzip, type Gzip, type ZlibParams } from "node:zlib";
import type { Compressor } from "../../model/platform.ts";

/** Up to here an answer is compressed as usual. The rest takes half the time, and comes out up to a sixth larger. */
const THOROUGH_BYTES = 1024 * 1024;
const QUICK_LEVEL = 2;

export const zlibCompressor: Compressor = (take) => {
  const gzip = createGzip({ chunkSize: 64 * 1024 }).on("data", take) as Gzip & ZlibParams;
  // Whoever writes or closes hears of an error.
  gzip.on("error", () => {});
  let isThorough = true;
  return {
    async write(bytes): Promise<void> {
      await new Promise<void>((resolve, reject) => gzip.write(bytes, (error) => (error ? reject(error) : resolve())));
      if (!isThorough || gzip.bytesWritten < THOROUGH_BYTES) return;
      isThorough = false;
      await new Promise<void>((resolve) => gzip.params(QUICK_LEVEL, constants.Z_DEFAULT_STRATEGY, resolve));
    },
    close: () => finished(gzip.end()),
    cancel: () => void gzip.destroy(),
  };
};
