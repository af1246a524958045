// Reads a result of our own back, a piece at a time.
import { Gunzip } from "fflate";
import type { Lease } from "../../memory/budget.ts";
import { weightOfJson } from "../../memory/weights.ts";
import type { Result } from "../../model/plan.ts";
import { decode } from "../common/decode.ts";
import { parseMediaType } from "../common/media-type.ts";

/** A row, a nested object or a binding. */
export type Item = Record<string, unknown>;

/** A piece is small enough to be parsed outside the account, unless one item is longer than this. */
const LONG = 300_000;
/** Of gzip, which may stand for a thousand times as much. */
const SLICE = 2048;

export async function* textOf({ contentType, bytes, gzip }: Result): AsyncIterable<string> {
  for await (const { text } of decode(gzip ? unpacked(bytes) : [bytes], parseMediaType(contentType))) yield text;
}

/** Node's `DecompressionStream` waits for another thread at every 16 kB, which on a busy machine takes most of the time. */
function* unpacked(bytes: Uint8Array): Iterable<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const gunzip = new Gunzip((chunk) => chunks.push(chunk));
  for (let at = 0; at < bytes.length; at += SLICE) {
    gunzip.push(bytes.subarray(at, at + SLICE), at + SLICE >= bytes.length);
    yield* chunks.splice(0);
  }
}

/** In batches: the objects in the one list of objects that `rows` and the W3C's JSON have. */
export async function* itemsOf(result: Result, memory: Lease): AsyncIterable<Item[]> {
  const scan = itemScanner();
  let unfinished = "";
  for await (const text of textOf(result)) {
    const end = scan(text);
    if (end > 0) {
      const whole = unfinished + text.slice(0, end);
      const list = `[${whole.slice(startOfItems(whole))}]`;
      const weight = list.length > LONG ? weightOfJson(list) + 2 * list.length : 0;
      await memory.reserve(weight);
      yield JSON.parse(list);
      memory.add(-weight);
      unfinished = "";
    }
    unfinished += text.slice(end);
    await memory.pause();
  }
}

/** A batch starts with a comma, or else with the result's head. */
function startOfItems(text: string): number {
  return text[0] === "," ? 1 : text.indexOf("[{") + 1;
}

/** Gives, for each piece of the text, where the last item that ends in it ends, or else 0. */
function itemScanner(): (text: string) => number {
  let lists = 0;
  let objects = 0;
  let inString = false;
  let escaped = false;
  return (text) => {
    let end = 0;
    for (let at = 0; at < text.length; at++) {
      const character = text[at];
      if (escaped) escaped = false;
      else if (character === '"') inString = !inString;
      else if (inString) escaped = character === "\\";
      else if (character === "[") lists++;
      else if (character === "]") lists--;
      else if (lists > 0 && character === "{") objects++;
      else if (lists > 0 && character === "}" && --objects === 0) end = at + 1;
    }
    return end;
  };
}
