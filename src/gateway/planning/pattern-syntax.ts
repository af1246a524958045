// The structure of a regular expression with the flag `u` (ECMA-262 §22.2.1). `RegExp` has vouched for its syntax.

export type Node =
  /** A character, a class or an assertion, which `RegExp` itself decides in one step. `regex` is sticky. */
  | { kind: "atom"; regex: RegExp; isAssertion: boolean }
  | { kind: "choice"; options: Node[][] }
  | { kind: "capture"; group: number; body: Node }
  | { kind: "look"; behind: boolean; negative: boolean; body: Node }
  | { kind: "reference"; to: number | string; flags: string }
  | Repeat;

export interface Repeat {
  kind: "repeat";
  body: Node;
  min: number;
  max: number;
  lazy: boolean;
  /** The groups in its body, which each round starts without. */
  groups: number[];
}

export interface Syntax {
  root: Node;
  /** Each group's name, or its number if it has none. */
  groups: (number | string)[];
  hasReferences: boolean;
}

const OPENING = /\((?:\?(?:(<?)([=!])|<([^>]+)>|([ims]*)-?([ims]*):))?/y;
const REFERENCE = /\\(?:([1-9]\d*)|k<([^>]+)>)/y;
const ASSERTION = /[$^]|\\[bB]/y;
const SURROGATE_PAIR = /\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w/;
const CHARACTER = new RegExp(
  String.raw`\[(?:\\.|[^\\\]])*\]|${SURROGATE_PAIR.source}|\\(?:[pPu]\{[^}]*\}|u....|x..|c.|.)|.`,
  "suy",
);
const QUANTIFIER = /(?:([*+?])|\{(\d+)(,?)(\d*)\})(\??)/y;

export function parsePattern(source: string): Syntax {
  const groups: Syntax["groups"] = [];
  let hasReferences = false;
  let at = 0;

  function take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = at;
    const found = token.exec(source);
    if (found) at = token.lastIndex;
    return found;
  }

  function choice(flags: string): Node {
    const options: Node[][] = [[]];
    while (at < source.length && !take(/\)/y)) {
      if (take(/\|/y)) options.push([]);
      else options.at(-1)?.push(term(flags));
    }
    return { kind: "choice", options };
  }

  function term(flags: string): Node {
    const before = groups.length;
    const body = atom(flags);
    const [quantifier, mark, least, comma, most, lazy] = take(QUANTIFIER) ?? [];
    if (!quantifier) return body;
    const min = Number(least ?? mark === "+");
    const max = mark === "?" ? 1 : mark || comma ? Number(most || Infinity) : min;
    return { kind: "repeat", body, min, max, lazy: lazy === "?", groups: [...groups.keys()].slice(before) };
  }

  function atom(flags: string): Node {
    const [opening, behind, sign, name, added = "", removed = ""] = take(OPENING) ?? [];
    if (sign) return { kind: "look", behind: behind === "<", negative: sign === "!", body: choice(flags) };
    if (name || opening === "(") {
      return { kind: "capture", group: groups.push(name ?? groups.length + 1) - 1, body: choice(flags) };
    }
    if (opening) return choice([...new Set(flags + added)].filter((flag) => !removed.includes(flag)).join(""));

    const [reference, number, named] = take(REFERENCE) ?? [];
    hasReferences ||= reference !== undefined;
    if (reference) return { kind: "reference", to: named ?? Number(number), flags };
    const assertion = take(ASSERTION);
    const [text = ""] = assertion ?? take(CHARACTER) ?? [];
    return { kind: "atom", regex: new RegExp(text, `${flags}uy`), isAssertion: assertion !== null };
  }

  const root = choice("");
  return { root, groups, hasReferences };
}
