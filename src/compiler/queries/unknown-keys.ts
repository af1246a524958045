// A slip in what only describes a query is a note. A slip that could open it to more callers or values is a fault.

import { distance } from "fastest-levenshtein";
import { excerpt } from "../../model/problem.ts";
import { advise } from "../faults/advice.ts";
import type { Field } from "./header-yaml.ts";
import type { QueryReport } from "./report.ts";

/** Reports a key that a map does not have. */
export function reportUnknownKey(
  field: Field,
  owner: string,
  keys: string[],
  isFault: boolean,
  report: QueryReport,
): void {
  const { key } = field;
  const unknown = `"${owner}" has no key "${excerpt(key)}"`;
  if (isFault) report.fault(field, `${unknown}. ${advise(key, keys)}`);
  else {
    const meant = keys.find((known) => isNearMiss(key, known));
    report.note(field, `${unknown}, so that is ignored.${meant ? ` Did you mean "${meant}"?` : ""}`);
  }
}

/** Whether it is a typing error away from the word, or holds it, as `minRole` and `http-method` do. */
export function isNearMiss(written: string, word: string): boolean {
  const words = written.slice(0, 200).split(/[^\p{L}\p{N}]+|(?<=\p{Ll})(?=\p{Lu})/u);
  const known = word.toLowerCase();
  const sorted = (text: string): string => [...text].sort().join("");
  return [words.join(""), ...words].some((each) => {
    const text = each.toLowerCase();
    if (known.length <= 3) return text === known;
    const edits = distance(text, known);
    return edits <= (known.length > 5 ? 2 : 1) || (edits === 2 && sorted(text) === sorted(known));
  });
}
