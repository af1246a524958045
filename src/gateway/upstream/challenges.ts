/** One way to sign in that a server offers. The scheme and the parameters' names are in lower case. */
export interface Challenge {
  scheme: string;
  parameters: Map<string, string>;
}

const LONGEST = 8192;
/** A word, with its value if it has one. */
const ITEM = /([^\s,="]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g;

/** Reads `WWW-Authenticate`, where commas part both challenges and their parameters (RFC 9110 §11.6.1). */
export function challengesIn(header = ""): Challenge[] {
  const challenges: Challenge[] = [];
  for (const [, word = "", quoted, bare] of header.slice(0, LONGEST).matchAll(ITEM)) {
    const value = quoted?.replace(/\\(.)/g, "$1") ?? bare;
    if (value === undefined) challenges.push({ scheme: word.toLowerCase(), parameters: new Map() });
    else challenges.at(-1)?.parameters.set(word.toLowerCase(), value);
  }
  return challenges;
}
