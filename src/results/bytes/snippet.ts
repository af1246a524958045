/**
 * Bytes move eight at a time, as doubles: the widest word that JavaScript reads without allocating. That is exact,
 * since no eight bytes of JSON in UTF-8 spell NaN or a zero. So a view needs this much room beyond what is used of it.
 */
export const WORD = 8;

const SPACE = 0x20;
const ENCODER = new TextEncoder();
let scratch = new Uint8Array();
let words = new DataView(scratch.buffer);

/** A short text that recurs, ready to be compared and written. */
export class Snippet {
  readonly length: number;
  /** The last is filled up with spaces. */
  readonly #words: number[] = [];
  /** What follows the whole words, in two halves, each with a mask for the bytes that count. */
  readonly #low: number;
  readonly #lowMask: number;
  readonly #high: number;
  readonly #highMask: number;

  constructor(text: string) {
    if (scratch.length < 3 * text.length + WORD) {
      scratch = new Uint8Array(6 * text.length + WORD);
      words = new DataView(scratch.buffer);
    }
    this.length = ENCODER.encodeInto(text, scratch).written;
    scratch.fill(SPACE, this.length, this.length + WORD);
    for (let at = 0; at <= this.length; at += WORD) this.#words.push(words.getFloat64(at, true));
    const left = this.length % WORD;
    this.#lowMask = maskOf(left);
    this.#highMask = maskOf(left - 4);
    this.#low = words.getInt32(this.length - left, true) & this.#lowMask;
    this.#high = words.getInt32(this.length - left + 4, true) & this.#highMask;
  }

  isAt(view: DataView, start: number, limit: number): boolean {
    if (start + this.length > limit) return false;
    const words = this.#words;
    let at = start;
    for (let index = 0; index < words.length - 1; index++, at += WORD) {
      if (view.getFloat64(at, true) !== words[index]) return false;
    }
    return (
      (view.getInt32(at, true) & this.#lowMask) === this.#low &&
      (view.getInt32(at + 4, true) & this.#highMask) === this.#high
    );
  }

  /** Gives the offset after it. */
  writeTo(view: DataView, start: number): number {
    const words = this.#words;
    for (let index = 0; index < words.length; index++)
      view.setFloat64(start + index * WORD, words[index] as number, true);
    return start + this.length;
  }
}

function maskOf(bytes: number): number {
  return bytes >= 4 ? -1 : (1 << (8 * Math.max(0, bytes))) - 1;
}
