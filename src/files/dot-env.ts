import { existsSync, statSync } from "node:fs";
import { LARGEST, readTextFile } from "./text-file.ts";

// Node's `parseEnv` cuts JSON off at a quote, a # or a line end, differently in each release. Our secrets are JSON.
const ASSIGNMENT = /^[^\S\n]*(?:export[^\S\n]+)?([\w.-]+)[^\S\n]*=[^\S\n]*/gm;

// Where a value ends, by how it begins. A closing mark counts only at the end of a line, or before a comment.
const ENDS: [start: RegExp, end: RegExp][] = [
  [/^'/, /'(?=[^\S\n]*$|[^\S\n]+#)/gm],
  [/^"\{\s*\\?"/, /}\s*"(?=[^\S\n]*$|[^\S\n]+#)/gm],
  [/^"/, /"(?=[^\S\n]*$|[^\S\n]+#)/gm],
  [/^`/, /`(?=[^\S\n]*$|[^\S\n]+#)/gm],
  [/^\{\s*"/, /}(?=[^\S\n]*$|[^\S\n]+#)(?!\s*})/gm],
  [/^-----BEGIN /, /-----END [A-Z ]+-----/g],
];
const LINE_END = /(?<=\s)(?=#)|$/gm;

/** The variables in a `.env` file. Without the file there are none. A Python environment may be a folder of that name. */
export async function readDotEnv(path: string): Promise<Record<string, string>> {
  const isFile = existsSync(path) && !statSync(path).isDirectory();
  return isFile ? parseDotEnv(await readTextFile(path, LARGEST.dotEnv)) : {};
}

/** Of two assignments to a name the last counts. A line that is no assignment is passed over. */
export function parseDotEnv(text: string): Record<string, string> {
  const variables: Record<string, string> = Object.create(null);
  let position = 0;
  for (const { 0: head, 1: name = "", index } of text.matchAll(ASSIGNMENT)) {
    if (index < position) continue;
    const start = index + head.length;
    const ending = ENDS.find(([opening]) => opening.test(text.slice(start, start + 40)))?.[1];
    position = (ending && endOf(ending, text, start + 1)) ?? endOf(LINE_END, text, start) ?? text.length;
    variables[name] = unquote(text.slice(start, position).trim());
  }
  return variables;
}

function endOf(ending: RegExp, text: string, from: number): number | undefined {
  ending.lastIndex = from;
  return ending.test(text) ? ending.lastIndex : undefined;
}

function unquote(value: string): string {
  const [, quote, inner] = /^(["'`])(.*)\1$/s.exec(value) ?? [];
  if (inner === undefined) return value;
  // Escapes are undone only if every quote has one. Otherwise they belong to the JSON between the quotes.
  const isEscaped = quote === '"' && inner.includes('"') && !/(?<!\\)"/.test(inner);
  return isEscaped ? inner.replace(/\\(["\\])/g, "$1") : inner;
}
