import type { Limits } from "../../model/manifest.ts";
import { excerpt } from "../../model/problem.ts";
import type { Place, Token } from "../../model/token.ts";
import { COMMON_PREFIXES, namespaceOf, type PrefixSets } from "../prefixes.ts";
import { resolveIri } from "../resolve-iri.ts";
import { hasScheme } from "../terms.ts";
import { depthChange, iriOf, problemAt, syntaxError } from "../tokens.ts";
import { type Lexeme, Lexer } from "./lexer.ts";

/** Virtuoso's users write these undeclared. Whether they may is for `functions` to say. */
const VENDOR_PREFIXES = { bif: "bif:", sql: "sql:" };

// A text within `querySize` can still be made to fill the memory: by a token for every byte, or by one long
// namespace used often. These bound both, for each million bytes of that limit.
const MOST_TOKENS = 400_000;
const MOST_IRI_BYTES = 8_000_000;

export interface Reading {
  tokens: Token[];
  /** Those that the text declares. */
  prefixes: Record<string, string>;
}

/**
 * The tokens of a text, with every IRI written out and so without its PREFIX lines. An upstream that gets them has
 * no prefix, base or escape left to read in its own way. Whether they make sense is for the grammar to say.
 */
export function readTokens(
  text: string,
  datasetPrefixes: Record<string, string>,
  limits: Pick<Limits, "querySize" | "nesting">,
): Reading {
  const scale = Math.max(1, limits.querySize / 1_000_000);
  const lexer = new Lexer(text);
  const prologue = new Prologue(datasetPrefixes, MOST_IRI_BYTES * scale);
  const tokens: Token[] = [];
  let depth = 0;
  for (let lexeme = lexer.next(); lexeme; lexeme = lexer.next()) {
    if (lexeme.text === "PREFIX" && depth === 0 && mayDeclare(tokens)) {
      prologue.declarePrefix(lexeme, lexer.next(), lexer.next());
      continue;
    }
    const token = tokens.at(-1)?.text === "BASE" ? prologue.declareBase(lexeme) : prologue.writeOut(lexeme);
    tokens.push(token);
    depth = Math.max(0, depth + depthChange(token.text));
    if (depth > limits.nesting) {
      throw problemAt(token, "too-large", `Brackets are nested more than ${limits.nesting} deep. Flatten the query.`);
    }
    if (tokens.length > MOST_TOKENS * scale) {
      throw problemAt(token, "too-large", `The text has more than ${tokens.length - 1} tokens. Send it in parts.`);
    }
  }
  return { tokens, prefixes: Object.fromEntries(prologue.prefixes) };
}

/** Declarations stand before a query, and before each operation of an update. */
function mayDeclare(before: Token[]): boolean {
  return before.length === 0 || before.at(-1)?.text === ";" || before.at(-2)?.text === "BASE";
}

/** The declarations so far. */
class Prologue {
  readonly prefixes = new Map<string, string>();
  readonly #given: PrefixSets;
  #base: string | undefined;
  #bytesLeft: number;

  constructor(datasetPrefixes: Record<string, string>, mostBytes: number) {
    this.#given = [datasetPrefixes, COMMON_PREFIXES, VENDOR_PREFIXES];
    this.#bytesLeft = mostBytes;
  }

  declarePrefix(keyword: Place, name: Lexeme | undefined, iri: Lexeme | undefined): void {
    const isPrefix = name?.kind === "name" && name.text.indexOf(":") === name.text.length - 1;
    if (!isPrefix || iri?.kind !== "iri") {
      throw syntaxError((isPrefix ? iri : name) ?? keyword, "write a prefix as in PREFIX ex: <http://example.org/>.");
    }
    this.prefixes.set(name.text.slice(0, -1), iriOf(this.writeOut(iri)));
  }

  declareBase(lexeme: Lexeme): Token {
    const token = lexeme.kind === "iri" ? this.writeOut(lexeme) : undefined;
    if (!token || !hasScheme(iriOf(token))) throw syntaxError(lexeme, "BASE takes an absolute IRI, between < and >.");
    this.#base = iriOf(token);
    return token;
  }

  writeOut(lexeme: Lexeme): Token {
    // A name can be relative too, if its prefix was declared before the BASE. The upstream would resolve it.
    const token = lexeme.kind === "name" ? this.#expand(lexeme) : lexeme;
    if (token.kind !== "iri" || this.#base === undefined || hasScheme(iriOf(token))) return token;
    return { ...token, text: `<${resolveIri(iriOf(token), this.#spend(this.#base, token))}>` };
  }

  #expand(name: Lexeme): Token {
    const { text, line, column } = name;
    const colon = text.indexOf(":");
    const namespace = this.#spend(this.#namespace(text.slice(0, colon), name), name);
    return { kind: "iri", text: `<${namespace}${text.slice(colon + 1)}>`, line, column };
  }

  #namespace(prefix: string, place: Place): string {
    const namespace = this.prefixes.get(prefix) ?? namespaceOf(prefix, this.#given);
    if (namespace !== undefined) return namespace;
    const shown = excerpt(prefix);
    throw syntaxError(place, `the prefix "${shown}:" is not declared. Add PREFIX ${shown}: <…> at the top.`);
  }

  #spend(stem: string, place: Place): string {
    this.#bytesLeft -= /[^ -~]/.test(stem) ? stem.length * 3 : stem.length;
    if (this.#bytesLeft >= 0) return stem;
    throw problemAt(place, "too-large", "The text is too long once its IRIs are written out. Send it in parts.");
  }
}
