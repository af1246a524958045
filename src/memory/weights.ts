// Estimates of what values take in V8's heap, in bytes. They err on the high side.

/** A small object or array, or an entry in a `Map` or `Set`. */
export const OBJECT = 64;

/** One character beyond Latin-1 makes every character of a string take two bytes. */
export function weightOfText({ length }: string): number {
  return 24 + 2 * length;
}

/** What `JSON.parse` makes of a text. `[{},{}]` takes over twenty times its length. */
export function weightOfJson(text: string): number {
  let weight = text.length;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === "\\") at++;
    else if (character === '"') inString = !inString;
    else if (inString) continue;
    else if (character === "{" || character === "[") weight += OBJECT;
    else if (character === "," || character === ":") weight += 24;
  }
  return weight;
}
