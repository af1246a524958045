// The inside of a JSON string (RFC 8259 §7), as UTF-8.
import { brokenSyntax } from "../common/reader.ts";
import { Snippet } from "./snippet.ts";

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const ZERO = 0x30;
/** The escapes that `JSON.stringify` would write again. */
const USUAL_ESCAPES = [...'"\\bfnrt'].map((letter) => letter.charCodeAt(0));
const [TRUE, FALSE] = [new Snippet('true"'), new Snippet('false"')];
const UTF8 = new TextDecoder();

export const LARGEST_COUNT = "999999999";

/** Where a cell's text is. */
export class JsonText {
  start = 0;
  /** The offset of its closing quote. */
  end = 0;
  /** False if it has an escape that is unusual or wrong, and so must be parsed rather than copied. */
  isCanonical = true;

  /** Finds its end. False if it is cut off, has a control character or is not UTF-8. */
  scan(view: DataView, start: number, limit: number): boolean {
    this.start = start;
    this.isCanonical = true;
    for (let at = start; at < limit; ) {
      const marks = marksIn(view.getInt32(at, true));
      if (marks === 0) {
        at += 4;
        continue;
      }
      at += (31 - Math.clz32(marks & -marks)) >> 3;
      const byte = view.getUint8(at);
      if (byte === QUOTE) {
        this.end = at;
        return true;
      }
      if (byte === BACKSLASH) this.isCanonical &&= USUAL_ESCAPES.includes(view.getUint8(at + 1));
      const length = byte === BACKSLASH ? 2 : sequenceLength(view, at);
      if (length === 0) break;
      at += length;
    }
    return false;
  }

  /** Whether it is a whole number from 0 to `LARGEST_COUNT`, with no sign or leading zero. */
  isCount(view: DataView): boolean {
    const { start, end } = this;
    const length = end - start;
    if (length === 0 || length > LARGEST_COUNT.length || (length > 1 && view.getUint8(start) === ZERO)) return false;
    for (let at = start; at < end; at++) if ((view.getUint8(at) - ZERO) >>> 0 > 9) return false;
    return true;
  }

  isTruth(view: DataView): boolean {
    return TRUE.isAt(view, this.start, this.end + 1) || FALSE.isAt(view, this.start, this.end + 1);
  }

  parse({ buffer, byteOffset }: DataView): string {
    const json = UTF8.decode(new Uint8Array(buffer, byteOffset + this.start - 1, this.end - this.start + 2));
    try {
      return JSON.parse(json);
    } catch {
      throw brokenSyntax();
    }
  }
}

/**
 * Of four bytes, the first that is a control character, a quote, a backslash or beyond ASCII gets its top bit set, as
 * a byte does that goes below zero. Bits after that one mean nothing.
 */
function marksIn(word: number): number {
  const quotes = (word ^ 0x22222222) - 0x01010101;
  const backslashes = (word ^ 0x5c5c5c5c) - 0x01010101;
  return (word | (word - 0x20202020) | quotes | backslashes) & 0x80808080;
}

/** Of a character beyond ASCII, or 0 if the bytes are none (RFC 3629 §4). */
function sequenceLength(view: DataView, at: number): number {
  const first = view.getUint8(at);
  const second = view.getUint8(at + 1);
  if (first < 0xc2 || first > 0xf4) return 0;
  if (second < (first === 0xe0 ? 0xa0 : first === 0xf0 ? 0x90 : 0x80)) return 0;
  if (second > (first === 0xed ? 0x9f : first === 0xf4 ? 0x8f : 0xbf)) return 0;
  const length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  for (let index = 2; index < length; index++) if ((view.getUint8(at + index) & 0xc0) !== 0x80) return 0;
  return length;
}
