import type { Token } from "../../model/token.ts";
import { START } from "../tokens.ts";

const PIECE = /<[^\s>]+>|"[^"]*"|-?\d\w*|\??\w+|&&|\|\||!=|\S/g;
const KINDS: [RegExp, Token["kind"]][] = [
  [/^<./, "iri"],
  [/^"/, "literal"],
  [/^\?/, "variable"],
  [/^-?\d/, "number"],
  [/^\w/, "keyword"],
];

const known = new WeakMap<TemplateStringsArray, Token[][]>();

/** SPARQL of our own making, as tokens. Only tokens can be put into it, so no text is ever read as syntax. */
export function sparql(texts: TemplateStringsArray, ...inserted: Token[][]): Token[] {
  const own = known.get(texts) ?? texts.map((text) => (text.match(PIECE) ?? []).map(tokenOf));
  known.set(texts, own);
  const tokens: Token[] = [];
  for (const [index, written] of own.entries()) {
    for (const token of written) tokens.push(token);
    for (const token of inserted[index] ?? []) tokens.push(token);
  }
  return tokens;
}

/** One term or variable that is already spelled, to put into `sparql`. */
export function term(text: string | number): Token[] {
  return [tokenOf(String(text))];
}

function tokenOf(text: string): Token {
  return { ...START, kind: KINDS.find(([start]) => start.test(text))?.[1] ?? "symbol", text };
}

/** A copy that may stand in the same query: one blank node label may not be in two patterns (SPARQL 1.1 §19.6). */
export function copyOf(tokens: Token[], suffix: string): Token[] {
  return tokens.map((token) => (token.kind === "blank" ? { ...token, text: `${token.text}_${suffix}` } : token));
}
