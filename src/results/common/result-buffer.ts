import type { Lease } from "../../memory/budget.ts";
import { concat, utf8 } from "../../model/encoding.ts";
import type { Bytes, Result } from "../../model/plan.ts";
import type { Capacity } from "../../model/platform.ts";
import { Problem } from "../../model/problem.ts";
import { Gzip } from "./gzip.ts";

/** An answer of this many characters is gzipped, in batches of at least this length. */
const BATCH = 65_536;

/** How many times its own size a text may grow by being rewritten, before any of it is compressed. */
const GROWTH = 4;

/** What a character takes while it is gathered: in its piece, and again when the pieces are joined. */
const GATHERED = 3;
/** zlib's own state, and the batch that it works on. */
const COMPRESSOR = 500_000;

/** Room for the text that follows copied rows, so that a small answer takes one buffer. */
const TAIL = 1000;
const NOTHING = new Uint8Array();
const ENCODER = new TextEncoder();

export function tooLarge(what: string, limit: number, advice = "Ask for less, or in pages."): Problem {
  return new Problem("result-too-large", `${what} is over the limit of ${limit} bytes. ${advice}`);
}

/** Holds an answer until it is known to be whole: a small one as it is, a large one gzipped. */
export class ResultBuffer {
  readonly #capacity: Capacity;
  readonly #memory: Lease;
  /** What has gathered is these bytes, and then this text. */
  #encoded: Bytes = NOTHING;
  #text = "";
  #length = 0;
  /** Of the compressed bytes, how many are in the account. */
  #counted = 0;
  #gzip?: Gzip;
  readonly #binary = { chunks: [] as Uint8Array[], size: 0 };

  constructor(capacity: Capacity, memory: Lease) {
    this.#memory = memory;
    this.#capacity = capacity;
  }

  /** Whether it is time to `drain`. */
  get isFull(): boolean {
    return this.#length >= BATCH;
  }

  readonly add = (text: string): void => {
    this.#text += text;
    this.#grow(text.length);
  };

  readonly addEncoded = (bytes: Uint8Array): void => {
    this.#grow(bytes.length);
    this.#append(bytes);
  };

  readonly addBytes = (bytes: Uint8Array): void => {
    this.#binary.chunks.push(bytes);
    this.#binary.size += bytes.length;
    this.#check(this.#binary.size);
  };

  /** Starts compressing what has gathered. It waits only for the batch before, so that reading goes on meanwhile. */
  async drain(): Promise<void> {
    if (!this.isFull) return;
    if (!this.#gzip) this.#memory.add(this.#memory.ofBuffer(COMPRESSOR));
    this.#gzip ??= new Gzip(this.#capacity.compressor);
    await this.#gzip.write(this.#take());
    this.#check(this.#gzip.size);
  }

  async close(): Promise<Pick<Result, "bytes" | "gzip">> {
    if (this.#binary.size > 0) return { bytes: concat(this.#binary.chunks), gzip: false };
    const bytes = this.#gzip ? await this.#gzip.end(this.#take()) : this.#take();
    this.#check(bytes.length);
    return { bytes, gzip: this.#gzip !== undefined };
  }

  discard(): void {
    this.#gzip?.cancel();
  }

  #grow(length: number): void {
    this.#length += length;
    const most = this.#capacity.whole * GROWTH + BATCH;
    if (this.#length > most) throw tooLarge("What must be written at once", most);
    this.#memory.add(GATHERED * length);
  }

  /** Encodes the text that has gathered, and puts `bytes` after it. */
  #append(bytes: Uint8Array): void {
    const { length } = this.#encoded;
    const most = length + 3 * this.#text.length + bytes.length;
    let whole = new Uint8Array(this.#encoded.buffer);
    if (most > whole.length) {
      whole = new Uint8Array(most + Math.max(length, this.#gzip ? BATCH : TAIL));
      whole.set(this.#encoded);
    }
    const end = length + ENCODER.encodeInto(this.#text, whole.subarray(length)).written;
    whole.set(bytes, end);
    this.#encoded = whole.subarray(0, end + bytes.length);
    this.#text = "";
  }

  #take(): Bytes {
    if (this.#encoded.length > 0) this.#append(NOTHING);
    const bytes = this.#encoded.length > 0 ? this.#encoded : utf8(this.#text);
    this.#encoded = NOTHING;
    this.#text = "";
    this.#memory.add(-GATHERED * this.#length);
    this.#length = 0;
    return bytes;
  }

  #check(size: number): void {
    const { held } = this.#capacity;
    if (size > held) throw tooLarge("The result, as this runtime would hold it,", held);
    // Twice, since the chunks are joined at the end.
    this.#memory.add(this.#memory.ofBuffer(2 * (size - this.#counted)));
    this.#counted = size;
  }
}
