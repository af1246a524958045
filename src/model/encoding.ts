// Bytes and text, on web APIs alone.
import type { Bytes } from "./plan.ts";

const encoder = new TextEncoder();

export function utf8(text: string): Bytes {
  return encoder.encode(text);
}

export function toHex(bytes: Uint8Array): string {
  let hex = "";
  for (const byte of bytes) hex += byte.toString(16).padStart(2, "0");
  return hex;
}

/** For short values, such as signatures. */
export function toBase64(bytes: Uint8Array): string {
  let binary = "";
  for (const byte of bytes) binary += String.fromCharCode(byte);
  return btoa(binary);
}

/** Ignores white space, and throws on anything else that is not base64. */
export function fromBase64(text: string): Bytes {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

export async function sha256Hex(data: string | Bytes): Promise<string> {
  return toHex(new Uint8Array(await crypto.subtle.digest("SHA-256", typeof data === "string" ? utf8(data) : data)));
}

export function concat(chunks: Uint8Array[]): Bytes {
  const whole = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}

/** All of a stream, or `undefined` as soon as it turns out to be longer than `limit`. */
export async function collect(chunks: AsyncIterable<Uint8Array>, limit: number): Promise<Bytes | undefined> {
  const seen: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    if (length > limit) return undefined;
    seen.push(chunk);
  }
  return concat(seen);
}

/** Percent-decodes, leaving a `%` that starts no escape as it is. Throws if the escapes are not UTF-8. */
export function percentDecode(text: string): string {
  return text.includes("%") ? decodeURIComponent(text.replace(/%(?![0-9a-f]{2})/gi, "%25")) : text;
}

/** Whether a text takes more than `bytes` as UTF-8. */
export function isLonger(text: string, bytes: number): boolean {
  // A UTF-16 code unit takes one to three bytes.
  return text.length > bytes || (text.length * 3 > bytes && utf8(text).length > bytes);
}

/** Which UTF-16 these bytes are in, if any. Without a byte-order mark, it shows in the first character's zero half. */
export function utf16Of([first, second]: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : undefined;
}

/** The code point of a text's first character, as it is written after `U+` or `\u`. */
export function codePointHex(text: string): string {
  return (text.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
}
