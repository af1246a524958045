import { concat, utf16Of } from "../../model/encoding.ts";
import type { MediaType } from "./media-type.ts";
import { Malformed } from "./reader.ts";

/** A body below this size is read in one go, and a larger one in pieces of up to twice this size. */
const PIECE = 65_536;

const UTF8 = new TextDecoder("utf-8", { fatal: true });
const XML_ENCODING = /^<\?xml\s[^>]*?encoding\s*=\s*["']([\w-]+)/;

interface Piece {
  text: string;
  /** How many bytes it was. */
  size: number;
  last: boolean;
}

/** Has the first pick of each piece of UTF-8, and gives the bytes that are still to be read as text. */
export type Skim = (bytes: Uint8Array, last: boolean) => Uint8Array;

/** The text of a body. Bytes that are not in its charset are an error, and never become U+FFFD. */
export async function* decode(
  body: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  mediaType: MediaType,
  skim?: Skim,
): AsyncIterable<Piece> {
  const gathered: Uint8Array[] = [];
  let size = 0;
  let decoder: TextDecoder | undefined;

  for await (const chunk of body) {
    gathered.push(chunk);
    size += chunk.length;
    if (size < PIECE) continue;
    const bytes = joined(gathered.splice(0));
    decoder ??= decoderFor(charsetOf(bytes, mediaType));
    for (let at = 0; at < size; at += 2 * PIECE)
      yield pieceOf(bytes.subarray(at, at + 2 * PIECE), false, decoder, skim);
    size = 0;
  }

  const rest = joined(gathered);
  const charset = charsetOf(rest, mediaType);
  yield pieceOf(rest, true, decoder ?? (charset === "utf-8" ? UTF8 : decoderFor(charset)), skim);
}

function joined(chunks: Uint8Array[]): Uint8Array {
  return chunks.length === 1 ? (chunks[0] as Uint8Array) : concat(chunks);
}

function pieceOf(bytes: Uint8Array, last: boolean, decoder: TextDecoder, skim?: Skim): Piece {
  const left = skim && decoder.encoding === "utf-8" ? skim(bytes, last) : bytes;
  try {
    // Outside a stream, Node 20 takes windows-1252 for Latin-1 and loses the euro sign.
    const text = decoder.decode(left, { stream: decoder !== UTF8 });
    return { text: last ? text + decoder.decode() : text, size: bytes.length, last };
  } catch {
    throw new Malformed(`it has bytes that are not ${decoder.encoding.toUpperCase()}, and names no other charset`);
  }
}

/** RFC 7303 §3.2: a byte-order mark comes first, then the charset parameter, then XML's own declaration. */
function charsetOf(start: Uint8Array, { type, parameters }: MediaType): string {
  const [first, second, third] = start;
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  const stated = utf16Of(start) ?? parameters.get("charset");
  if (stated) return stated.toLowerCase();
  const declared = type.endsWith("xml") ? XML_ENCODING.exec(String.fromCharCode(...start.subarray(0, 200)))?.[1] : "";
  // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
  return declared && !/^utf-16/i.test(declared) ? declared : "utf-8";
}

function decoderFor(charset: string): TextDecoder {
  try {
    return new TextDecoder(charset, { fatal: true });
  } catch {
    throw new Malformed("its charset is unknown");
  }
}
