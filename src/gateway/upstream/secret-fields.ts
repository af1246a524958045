import type { Fields } from "./proof.ts";

/** A string, which stays as it is, or what an editor or a web page leaves between strings and JSON does not allow. */
const SLACK = /("(?:[^"\\]|\\.)*")|^[ \t]*\/\/.*|,(?=\s*[}\]])|[^\S\n]/gm;

export function isJson(secret: string): boolean {
  return /^(?:\/\/[^\n]*\n\s*)*\{/.test(secret);
}

export function parseFields(json: string): Fields {
  try {
    // A PEM key pasted between the quotes brings line ends that JSON does not allow there.
    return JSON.parse(json.replace(SLACK, "$1 ").replace(/[\r\n\t]/g, " "));
  } catch {
    throw new Error("it starts with { but is not valid JSON");
  }
}
