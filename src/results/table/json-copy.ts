// Copies the rows of a W3C JSON result from bytes to bytes, and builds no object or string for most cells.
// It only takes rows off the front. The plain reader gets the opening, the last row, and all from a row that is odd.
import type { Skim } from "../common/decode.ts";
import { openingLength } from "./json-batches.ts";
import { type Destination, RowCopier } from "./json-copy-rows.ts";

/** A shorter result does not repay the learning of its shapes. */
const SHORTEST = 6000;
const LONGEST_OPENING = 4000;
const LONGEST_ROW = 65_536;

const BRACKET = 0x5b;
const BRACE = 0x7b;
const SPACES = [0x20, 0x09, 0x0a, 0x0d];
const NOTHING = new Uint8Array();
const UTF8 = new TextDecoder("utf-8", { fatal: true });

let joined = NOTHING;

/** `open` gives the plain reader all up to the first row, and tells the columns if rows may be copied. */
export function copyRows(open: (opening: string) => string[] | undefined, destination: Destination): Skim {
  let copier: RowCopier | undefined;
  let isFirst = true;
  /** A row that the last piece did not finish. */
  let held: Uint8Array = NOTHING;

  return (piece, last) => {
    let bytes = held.length > 0 ? join(held, piece) : piece;
    if (isFirst && bytes.length >= SHORTEST) {
      const opening = openingOf(bytes);
      const columns = opening && open(opening.text);
      copier = columns && new RowCopier(columns, destination);
      bytes = bytes.subarray(opening?.size ?? 0);
    }
    isFirst = false;
    if (!copier) return bytes;
    const rest = bytes.subarray(copier.copy(bytes));
    if (last || rest.length > LONGEST_ROW) copier = undefined;
    held = copier ? new Uint8Array(rest) : NOTHING;
    return copier ? NOTHING : rest;
  };
}

/** The bytes are good until the next call. A new buffer for each piece would bring on full collections. */
function join(held: Uint8Array, piece: Uint8Array): Uint8Array {
  const length = held.length + piece.length;
  if (joined.length < length) joined = new Uint8Array(2 * length);
  joined.set(held);
  joined.set(piece, held.length);
  return joined.subarray(0, length);
}

/** All before the brace of the first row. */
function openingOf(bytes: Uint8Array): { text: string; size: number } | undefined {
  let bracket = -1;
  for (let at = 0; at < LONGEST_OPENING; at++) {
    const byte = bytes[at] as number;
    if (byte === BRACE && bracket >= 0) {
      const text = decoded(bytes.subarray(0, bracket + 1));
      return text && openingLength(text) === text.length ? { text, size: at } : undefined;
    }
    if (byte === BRACKET) bracket = at;
    else if (bracket >= 0 && !SPACES.includes(byte)) bracket = -1;
  }
  return undefined;
}

function decoded(bytes: Uint8Array): string | undefined {
  try {
    return UTF8.decode(bytes);
  } catch {
    return undefined;
  }
}
