import { isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import { collect, utf16Of } from "../model/encoding.ts";
import { messageOf } from "../model/problem.ts";
import { describeFault, type Fault } from "./fault.ts";

/** The most bytes that a file may have, by what it holds. */
export const LARGEST = { config: 4_000_000, dotEnv: 100_000, query: 1_000_000, rdf: 64_000_000 };

const REASONS = new Map([
  ["ENOENT", "does not exist"],
  ["ENOTDIR", "is not in a folder, or is not one"],
  ["EISDIR", "is a folder, not a file"],
  ["EACCES", "may not be opened by this user"],
  ["ELOOP", "is a link that leads back to itself"],
]);

const XML_ENCODING = /^(<\?xml [^>]{0,40}?)\sencoding=["']([\w-]+)["']/;

/** A file that was read, but is not what it should be. */
export class FaultyFile extends Error {
  readonly fault: Fault;

  constructor(fault: Fault) {
    super(describeFault(fault));
    this.fault = fault;
  }
}

/** Reads a user's file, however their editor saved it. No error quotes the file, which may hold a secret. */
export function readTextFile(path: string, largest: number = LARGEST.rdf): Promise<string> {
  return readText(createReadStream(path), path, largest);
}

export async function readText(source: AsyncIterable<Uint8Array>, file: string, largest: number): Promise<string> {
  const bytes = await collect(source, largest).catch((error) => {
    throw fileError(file, error);
  });
  if (!bytes) throw new Error(`${file} is over the limit of ${largest / 1_000_000}MB for such a file.`);
  return withoutFence(withPlainLineEnds(decode(Buffer.from(bytes.buffer), file)));
}

/** An error of the file system, in a user's words. */
export function fileError(path: string, error: unknown): Error {
  const reason = REASONS.get((error as NodeJS.ErrnoException).code ?? "");
  return new Error(`${path} ${reason ?? `cannot be used: ${messageOf(error)}`}.`);
}

function decode(bytes: Buffer, file: string): string {
  const encoding = utf16Of(bytes) ?? declaredEncoding(bytes);
  const decoder = new TextDecoder(encoding);
  // Node 20 reads windows-1252 as Latin-1, and so loses the euro sign, unless it is given a stream.
  const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  const refuse = (before: string, message: string): never => {
    const lines = before.split(/\r\n?|\n/);
    throw new FaultyFile({ file, line: lines.length, column: (lines.at(-1) ?? "").length + 1, message });
  };
  // Guessing a code page would change people's data without a word.
  if (encoding === "utf-8" && !isUtf8(bytes)) {
    refuse(text.slice(0, text.indexOf("\uFFFD")), "This character is not in UTF-8. Save the file as UTF-8.");
  }
  if (text.slice(0, 4).includes("\0")) refuse("", "This is not text in UTF-8 or UTF-16. Save the file as UTF-8.");
  // The declaration would be untrue of the decoded text. Tools that add a byte-order mark may add a second one.
  return text.replace(/^\uFEFF+/, "").replace(XML_ENCODING, "$1");
}

function declaredEncoding(bytes: Buffer): string {
  const declared = XML_ENCODING.exec(bytes.toString("latin1", 0, 100))?.[2] ?? "";
  return /^(?:iso-8859-(?:[2-8]|1[035]?)|windows-125[0-8])$/i.test(declared) ? declared : "utf-8";
}

/** A whole file may have been copied from a chat or a README. Its lines keep their numbers. */
function withoutFence(text: string): string {
  const opening = /^```[\w-]*[^\S\n]*(?=\n)/.exec(text)?.[0];
  const rest = opening && text.slice(opening.length).trimEnd();
  return rest?.endsWith("\n```") ? rest.slice(0, -"```".length) : text;
}

/** Where line ends are mixed, the odd ones may be data, as in an exported literal. Those files stay as they are. */
function withPlainLineEnds(text: string): string {
  if (!text.includes("\n")) return text.replaceAll("\r", "\n");
  return /(?<!\r)\n/.test(text) ? text : text.replaceAll("\r\n", "\n");
}
