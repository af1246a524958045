// Our tokens, as the terminals of Traqula's grammar.
import { lex } from "@traqula/rules-sparql-1-1";
import { excerpt } from "../../model/problem.ts";
import type { Token } from "../../model/token.ts";
import { syntaxError } from "../tokens.ts";

export const VOCABULARY = lex.sparql11LexerBuilder.tokenVocabulary;

export type TerminalType = (typeof VOCABULARY)[number];

/** A token as the grammar takes it. `image` and `tokenTypeIdx` are for Traqula's parser. */
export interface Terminal {
  token: Token;
  type: TerminalType;
  image: string;
  tokenTypeIdx: number | undefined;
}

const { terminals } = lex;

/** What are two tokens to us and one to Traqula. */
const PAIRS = new Map<string, TerminalType>([
  ["( )", terminals.nil],
  ["[ ]", terminals.anon],
  ["INSERT DATA", lex.insertDataClause],
  ["DELETE DATA", lex.deleteDataClause],
  ["DELETE WHERE", lex.deleteWhereClause],
  ["NOT IN", lex.notIn],
  ["NOT EXISTS", lex.builtIn.notexists],
]);
const PAIR_STARTS = new Set(Array.from(PAIRS.keys(), (pair) => pair.split(" ")[0]));
const PAIR_ENDS = new Set(Array.from(PAIRS.keys(), (pair) => pair.split(" ")[1]));

const BY_NAME = new Map(VOCABULARY.map((type) => [type.name, type]));

/** Keywords and symbols, by our spelling of them. */
const FIXED = new Map<string, TerminalType>([
  ["true", lex.true_],
  ["false", lex.false_],
]);
for (const type of VOCABULARY) {
  const pattern = type.PATTERN;
  if (typeof pattern === "string") FIXED.set(pattern, type);
  if (pattern instanceof RegExp && /^\w+$/.test(pattern.source)) FIXED.set(pattern.source.toUpperCase(), type);
}

const TERMS = {
  iri: terminals.iriRef,
  variable: terminals.var1,
  blank: terminals.blankNodeLabel,
  literal: terminals.stringLiteral2,
  language: terminals.langTag,
};

const NUMBERS = {
  "+": [terminals.integerPositive, terminals.decimalPositive, terminals.doublePositive],
  "-": [terminals.integerNegative, terminals.decimalNegative, terminals.doubleNegative],
  unsigned: [terminals.integer, terminals.decimal, terminals.double],
} as const;

/** Traqula's own lexer is not used, so that the tokens that it judges are the very ones that are sent. */
export function toTerminals(tokens: Token[]): Terminal[] {
  const result: Terminal[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index] as Token;
    const next = tokens[index + 1]?.text;
    const mayPair =
      (token.kind === "symbol" || token.kind === "keyword") && PAIR_STARTS.has(token.text) && PAIR_ENDS.has(next);
    const image = mayPair ? `${token.text} ${next}` : undefined;
    const pair = image && PAIRS.get(image);
    if (pair) index++;
    const type = pair || typeOf(token);
    result.push({ token, type, image: pair ? image : token.text, tokenTypeIdx: type.tokenTypeIdx });
  }
  return result;
}

export function typeNamed(name: string): TerminalType {
  return BY_NAME.get(name) as TerminalType;
}

export function isStandardKeyword(word: string): boolean {
  return FIXED.has(word) || PAIR_STARTS.has(word);
}

/** How a message names what the grammar expected. */
export function describeType(type: TerminalType): string {
  if (type === terminals.var1 || type === terminals.var2) return "a variable";
  if (type === terminals.iriRef || type === terminals.pNameLn || type === terminals.pNameNs) return "an IRI";
  if (type === terminals.integer) return "an integer";
  const spelling = [...FIXED, ...PAIRS].findLast(([, candidate]) => candidate === type)?.[0];
  return spelling === undefined ? "a term" : `"${spelling}"`;
}

function typeOf(token: Token): TerminalType {
  const { kind, text } = token;
  if (kind === "number") return numberType(text);
  if (kind === "vendor") throw syntaxError(token, `${excerpt(text)} is not SPARQL 1.1.`);
  const type = kind === "keyword" || kind === "symbol" ? FIXED.get(text) : TERMS[kind];
  if (type) return type;
  if (text === "NOT") throw syntaxError(token, "NOT takes IN or EXISTS. To negate an expression, write ! before it.");
  if (text === "DATA") throw syntaxError(token, "DATA stands only after INSERT or DELETE.");
  throw syntaxError(token, `${excerpt(text)} is not a keyword of SPARQL 1.1. Is a ?, a prefix or a quote missing?`);
}

function numberType(text: string): TerminalType {
  const sign = text[0];
  const [integer, decimal, double] = NUMBERS[sign === "+" || sign === "-" ? sign : "unsigned"];
  if (/e/i.test(text)) return double;
  return text.includes(".") ? decimal : integer;
}
