import type { Limits } from "../../model/manifest.ts";
import { excerpt } from "../../model/problem.ts";
import type { Place, Token } from "../../model/token.ts";
import { COMMON_PREFIXES, namespaceOf, type PrefixSets } from "../prefixes.ts";
import { resolveIri } from "../resolve-iri.ts";
import { hasScheme } from "../terms.ts";
import { depthChange, iriOf, problemAt, syntaxError } from "../tokens.ts";
import { type Lexeme, Lexer } from "./lexer.ts";
import { withoutRepeatedColumns } from "./projection.ts";

/** Virtuoso's users write these undeclared. Whether they may is for `functions` to say. */
const VENDOR_PREFIXES = { bif: "bif:", sql: "sql:" };

// A text within `querySize` can still be made to fill the memory: by a token for every byte, or by one long
// namespace used often. These bound both, for each million bytes of that limit.
const MOST_TOKENS = 400_000;
const MOST_IRI_BYTES = 8_000_000;

const MOST_UNDECLARED = 100;

export interface Reading {
  tokens: Token[];
  /** Those that the text declares. */
  prefixes: Record<string, string>;
  /** In a file: where each prefix that nothing declares is first used. With any, the tokens are not fit to send. */
  undeclared: Map<string, Place>;
}

/**
 * The tokens of a text, with every IRI written out and so without its PREFIX lines. An upstream that gets them has
 * no prefix, base or escape left to read in its own way. Whether they make sense is for the grammar to say.
 */
export function readTokens(
  text: string,
  datasetPrefixes: Record<string, string>,
  limits: Pick<Limits, "querySize" | "nesting">,
  source: "request" | "file" = "request",
): Reading {
  const scale = Math.max(1, limits.querySize / 1_000_000);
  const next = withSparqlDirectives(new Lexer(text, source === "file"));
  const prologue = new Prologue(datasetPrefixes, MOST_IRI_BYTES * scale, source === "file");
  const tokens: Token[] = [];
  let depth = 0;
  for (let lexeme = next(); lexeme; lexeme = next()) {
    if (lexeme.text === "PREFIX" && depth === 0 && mayDeclare(tokens)) {
      prologue.declarePrefix(lexeme, next(), next());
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
  const { prefixes, undeclared } = prologue;
  return { tokens: withoutRepeatedColumns(tokens), prefixes: Object.fromEntries(prefixes), undeclared };
}

/** `@prefix e: <…> .` and `@base <…> .`, as pasted from Turtle, become their SPARQL forms. */
function withSparqlDirectives(lexer: Lexer): () => Lexeme | undefined {
  /** How many lexemes from here the dot of a directive stands. */
  let toDot = -1;
  return () => {
    let lexeme = lexer.next();
    if (--toDot === 0 && lexeme?.text === ".") lexeme = lexer.next();
    if (lexeme?.kind !== "keyword" || !lexeme.text.startsWith("@")) return lexeme;
    toDot = lexeme.text === "@BASE" ? 2 : 3;
    return { ...lexeme, text: lexeme.text.slice(1) };
  };
}

/** Declarations stand before a query, and before each operation of an update, among BASE and pragmas. */
function mayDeclare(before: Token[]): boolean {
  return before.length === 0 || before.at(-1)?.text === ";" || /^(?:BASE$|DEFINE )/.test(before.at(-2)?.text ?? "");
}

/** The declarations so far. */
class Prologue {
  readonly prefixes = new Map<string, string>();
  readonly undeclared = new Map<string, Place>();
  readonly #given: PrefixSets;
  readonly #isFile: boolean;
  #base: string | undefined;
  #bytesLeft: number;

  constructor(datasetPrefixes: Record<string, string>, mostBytes: number, isFile: boolean) {
    this.#isFile = isFile;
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
    // Virtuoso's options for fetching a graph look like prefixed names, and are none.
    if (this.#isFile && /^get:[\w-]+$/.test(text) && this.#lookUp("get") === undefined)
      return { ...name, kind: "vendor" };
    const namespace = this.#spend(this.#namespace(text.slice(0, colon), name), name);
    return { kind: "iri", text: `<${namespace}${text.slice(colon + 1)}>`, line, column };
  }

  #namespace(prefix: string, place: Place): string {
    const namespace = this.#lookUp(prefix);
    if (namespace !== undefined) return namespace;
    if (this.#isFile && (this.undeclared.has(prefix) || this.undeclared.size < MOST_UNDECLARED)) {
      this.undeclared.set(prefix, this.undeclared.get(prefix) ?? place);
      return `${prefix}:`;
    }
    const shown = excerpt(prefix);
    throw syntaxError(place, `the prefix "${shown}:" is not declared. Add PREFIX ${shown}: <…> at the top.`);
  }

  #lookUp(prefix: string): string | undefined {
    return this.prefixes.get(prefix) ?? namespaceOf(prefix, this.#given);
  }

  #spend(stem: string, place: Place): string {
    this.#bytesLeft -= /[^ -~]/.test(stem) ? stem.length * 3 : stem.length;
    if (this.#bytesLeft >= 0) return stem;
    throw problemAt(place, "too-large", "The text is too long once its IRIs are written out. Send it in parts.");
  }
}
