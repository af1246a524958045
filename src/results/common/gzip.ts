import { concat } from "../../model/encoding.ts";
import type { Bytes } from "../../model/plan.ts";
import type { Compressor } from "../../model/platform.ts";

/** Compresses one batch while the next is made. */
export class Gzip {
  /** Of what has come out so far. */
  size = 0;
  readonly #chunks: Uint8Array[] = [];
  readonly #compressor: ReturnType<Compressor>;
  #writing?: Promise<void>;

  constructor(compressor: Compressor = webCompressor) {
    this.#compressor = compressor((chunk) => {
      this.#chunks.push(chunk);
      this.size += chunk.length;
    });
  }

  async write(bytes: Bytes): Promise<void> {
    await this.#writing;
    this.#writing = awaitedLater(this.#compressor.write(bytes));
  }

  async end(bytes: Bytes): Promise<Bytes> {
    await this.write(bytes);
    await this.#writing;
    await this.#compressor.close();
    return concat(this.#chunks);
  }

  cancel(): void {
    // Not sooner: if zlib is closed while it changes its level, Node throws where nothing can catch it.
    awaitedLater(Promise.resolve(this.#writing).finally(this.#compressor.cancel));
  }
}

const webCompressor: Compressor = (take) => {
  const stream = new CompressionStream("gzip");
  const input = stream.writable.getWriter();
  const output = stream.readable.getReader();
  const reading = awaitedLater(readAll(output, take));
  return {
    write: (bytes) => input.write(bytes),
    close: () => input.close().then(() => reading),
    cancel: () => void awaitedLater(output.cancel()),
  };
};

async function readAll(
  output: ReadableStreamDefaultReader<Uint8Array>,
  take: (chunk: Uint8Array) => void,
): Promise<void> {
  for (let next = await output.read(); !next.done; next = await output.read()) take(next.value);
}

/** A promise that is awaited later, or never if the result is discarded, must not count as unhandled. */
function awaitedLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}
