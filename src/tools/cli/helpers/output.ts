// Where `query` and `diff` put a result: in the file that --out names, in a pipe, or on a terminal.
import { extname } from "node:path";
import { pipeline } from "node:stream/promises";
import { replaceFile } from "./files.ts";
import { print, UsageError } from "./terminal.ts";

export function goesToTerminal(out: string | undefined): boolean {
  return out === undefined && process.stdout.isTTY;
}

/** In lower case, and without its dot. */
export function extensionOf(out = ""): string {
  return extname(out).slice(1).toLowerCase();
}

export function checkPrintable(format: string | null | undefined, out: string | undefined): void {
  if (format === "xlsx" && goesToTerminal(out)) throw new UsageError("A workbook is no text. Name a file with --out.");
}

/** A terminal gets the lines that `draw` makes of a JSON result. Without that, it gets the text. */
export async function writeResult<Json>(
  body: ReadableStream<Uint8Array>,
  out: string | undefined,
  draw?: (json: Json) => string[],
): Promise<void> {
  if (out !== undefined) return replaceFile(out, body);
  if (!goesToTerminal(out)) return pipeline(body, process.stdout, { end: false });
  const text = await new Response(body).text();
  print(draw ? draw(JSON.parse(text)).join("\n") : text.replaceAll("\r\n", "\n").trimEnd());
}
