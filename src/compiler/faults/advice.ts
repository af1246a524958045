// "Did you mean" for a misspelled name.
import { distance } from "fastest-levenshtein";
import { excerpt } from "../../model/problem.ts";

const MOST_LISTED = 20;
// So that a huge config full of wrong names does not take quadratic time.
const MOST_COMPARED = 500;
const LONGEST_COMPARED = 200;

/** The name that was probably meant, if one is close enough. */
export function nearest(wrong: string, names: string[]): string | undefined {
  const plain = (name: string): string => name.slice(0, LONGEST_COMPARED).toLowerCase().replace(/[_-]/g, "");
  let best: string | undefined;
  let least = Math.max(2, Math.floor(plain(wrong).length / 3)) + 1;
  for (const name of names.slice(0, MOST_COMPARED)) {
    const edits = distance(plain(wrong), plain(name));
    if (edits < least && edits < name.length) [best, least] = [name, edits];
  }
  return best;
}

/** A sentence that leads from a wrong name to a right one. */
export function advise(wrong: string, names: string[]): string {
  const meant = nearest(wrong, names);
  if (meant !== undefined) return `Did you mean "${meant}"?`;
  if (names.length === 0) return "There are none.";
  return `Choose from: ${names.slice(0, MOST_LISTED).join(", ")}${names.length > MOST_LISTED ? ", …" : "."}`;
}

/** Says that a name is not among those of its kind, as in `There is no dataset "sign". Did you mean "signs"?` */
export function unknown(kind: string, name: string, names: string[]): string {
  return `There is no ${kind} "${excerpt(name)}". ${advise(name, names)}`;
}
