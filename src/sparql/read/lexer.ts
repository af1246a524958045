import { codePointHex } from "../../model/encoding.ts";
import { excerpt, type Problem } from "../../model/problem.ts";
import type { Place, Token } from "../../model/token.ts";
import { isLanguage, LONE_SURROGATE, spellLiteral } from "../terms.ts";
import { syntaxError } from "../tokens.ts";
import { Source } from "./source.ts";

/** A token as it was written: an IRI may be relative, and a prefixed name is not yet expanded. */
export type Lexeme = Token | (Place & { kind: "name"; text: string });

// The terminals of SPARQL 1.1 §19.8. A pattern repeats single characters only, which takes the matcher no stack.
// That is also why characters above U+FFFF are matched as their two halves.
const LETTER =
  "A-Za-z\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F" +
  "\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\uD800-\\uDB7F\\uDC00-\\uDFFF";
const FIRST = `${LETTER}_0-9`;
const LATER = `${FIRST}\\u00B7\\u0300-\\u036F\\u203F-\\u2040`;

/** With the spaces that come along when a query is copied from a web page or a document. */
const SPACES = "\\s\\u0085\\u200B";

const SPACE = new RegExp(`[${SPACES}]+`, "y");
const [BLANK_SPACE, HASH, LAST_ASCII] = [0x20, 0x23, 0x7f];
const COMMENT = /#[^\r\n]*/y;
const IN_IRI = '[^\\0- <>"{}|^`\\\\]*';
const IRI = new RegExp(`<(?![${SPACES}])${IN_IRI}>`, "y");
const VARIABLE = new RegExp(`[?$][${FIRST}][${LATER}]*`, "y");
const BLANK = new RegExp(`_:[${FIRST}](?:[${LATER}.-]*[${LATER}-])?`, "y");
const LANGUAGE = /@[A-Za-z0-9-]*/y;
const NUMBER = /[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)[eE][+-]?\d+|\d*\.\d+|\d+)/y;
const SYMBOL = /&&|\|\||[!<>]=|\^\^|[{}()[\].,;|/^?*+\-!=<>]/y;
const WORD = /[A-Za-z][A-Za-z0-9_]*/y;
const PREFIX = new RegExp(`[${LETTER}][${LATER}.-]*`, "y");
const LOCAL_START = new RegExp(`[${FIRST}:%\\\\]`, "y");
const LOCAL_PART = new RegExp(`\\.*(?:[${LATER}:-]+|%[0-9A-Fa-f]{2}|\\\\[_~.\\-!$&'()*+,;=/?#@%])`, "y");
const QUOTE = /"""|'''|["']/y;
const STRING_PART = /[^"'\\\r\n]+/y;
const CODE_POINT = /\\u[0-9A-Fa-f]{4}|\\U000000[0-9A-Fa-f]{2}/y;

const NAME = `[${FIRST}][${LATER}]*`;
/** Mustache's three ways to write a value. */
export const PLACEHOLDER = `\\{\\{\\{ *${NAME} *\\}\\}\\}|\\{\\{ *(?:& *)?${NAME} *\\}\\}`;

// What only a query file may hold. None of it is found in standard SPARQL.
const LONE_PLACEHOLDER = new RegExp(PLACEHOLDER, "y");
const LOCAL_PLACEHOLDER = new RegExp(`\\.*(?:${PLACEHOLDER})`, "y");
const IRI_WITH_PLACEHOLDERS = new RegExp(`<${IN_IRI}(?:(?:${PLACEHOLDER})${IN_IRI}){1,100}>`, "y");
const PRAGMA = /define\s+[a-z]+:[\w-]+/iy;
const VENDOR = new RegExp(`%\\w*|<(?=<)(?!<${IN_IRI}>)<|>>|\\{\\||\\|\\}|:=|[~\`]|option(?=\\s*\\()`, "iy");

/** Turtle's spelling of PREFIX and BASE. After a string, it would be a language. */
const DIRECTIVE = /@(?:prefix|base)(?![\w-])/iy;

const ESCAPES = new Map(
  Object.entries({ t: "\t", b: "\b", n: "\n", r: "\r", f: "\f", '"': '"', "'": "'", "\\": "\\" }),
);

/** Cuts SPARQL text into lexemes, in one pass. */
export class Lexer {
  readonly #source: Source;
  readonly #text: string;
  readonly #isFile: boolean;
  #offset = 0;
  #previous: Lexeme["kind"] | undefined;
  /** No prefixed name starts before this offset. Without it, `a.a.a.a…` would be searched again at every letter. */
  #namelessUntil = 0;

  /** A query file may also hold placeholders, and what the dialects of stores add. */
  constructor(text: string, isFile: boolean) {
    this.#isFile = isFile;
    this.#source = new Source(text);
    this.#text = this.#source.text;
    const half = this.#text.search(LONE_SURROGATE);
    if (half >= 0) throw this.#error(half, "this is half of a surrogate pair. Write the whole character.");
  }

  next(): Lexeme | undefined {
    this.#skipSpace();
    if (this.#offset === this.#text.length) return undefined;
    const { line, column } = this.#source.placeOf(this.#offset);
    const [kind, text] = (this.#isFile && this.#fileLexeme()) || this.#lexeme();
    this.#previous = kind;
    return { kind, text, line, column };
  }

  #skipSpace(): void {
    while (this.#offset < this.#text.length) {
      const next = this.#text.charCodeAt(this.#offset);
      if (next === BLANK_SPACE) this.#offset++;
      else if (next === HASH) this.#skip(COMMENT);
      else if ((next > BLANK_SPACE && next <= LAST_ASCII) || !this.#skip(SPACE)) return;
    }
  }

  #fileLexeme(): [Lexeme["kind"], string] | undefined {
    const start = this.#offset;
    if (this.#skip(IRI_WITH_PLACEHOLDERS)) return ["iri", this.#since(start)];
    if (this.#skip(PRAGMA)) return ["vendor", this.#since(start).replace(/^\S+\s+/, "DEFINE ")];
    if (this.#skip(VENDOR)) return ["vendor", this.#since(start).replace(/^option$/i, "OPTION")];
    if (!this.#skip(LONE_PLACEHOLDER)) return undefined;
    const advice = "Elsewhere, write a parameter such as ?_name_iri or ?_name_integer.";
    throw this.#error(start, `${excerpt(this.#since(start))} can stand only in a string or an IRI. ${advice}`);
  }

  #lexeme(): [Lexeme["kind"], string] {
    const start = this.#offset;
    // A look at the first character is much cheaper than a pattern that fails.
    const first = this.#text.charAt(start);
    if (first === "?" && this.#skip(VARIABLE)) return ["variable", this.#since(start)];
    if (first === "$" && this.#skip(VARIABLE)) return ["variable", `?${this.#since(start + 1)}`];
    if (first === "<" && this.#skip(IRI)) return ["iri", this.#since(start)];
    if (first <= "9" && this.#skip(NUMBER)) return ["number", this.#since(start)];
    if (this.#skip(SYMBOL)) return ["symbol", this.#since(start)];
    if (this.#skipName()) return ["name", this.#since(start).replaceAll("\\", "")];
    if (this.#skip(WORD)) return ["keyword", spellKeyword(this.#since(start))];
    if (this.#skip(QUOTE)) return ["literal", spellLiteral(this.#string(this.#since(start)))];
    if (this.#skip(BLANK)) return ["blank", this.#since(start)];
    if (this.#previous !== "literal" && this.#skip(DIRECTIVE)) return ["keyword", this.#since(start).toUpperCase()];
    if (this.#skip(LANGUAGE) && isLanguage(this.#since(start + 1))) return ["language", this.#since(start)];
    const found = this.#since(start) || String.fromCodePoint(this.#text.codePointAt(start) ?? 0);
    throw this.#error(start, `${describeText(found)} means nothing here. Remove it, or put it in a string.`);
  }

  #skipName(): boolean {
    const start = this.#offset;
    if (start < this.#namelessUntil) return false;
    const hasPrefix = this.#skip(PREFIX);
    if (this.#text[this.#offset] !== ":" || (hasPrefix && this.#text[this.#offset - 1] === ".")) {
      this.#namelessUntil = this.#offset;
      this.#offset = start;
      return false;
    }
    if (this.#isFile && this.#text.startsWith("://", this.#offset)) {
      throw this.#error(start, 'an IRI stands between < and >, and has no space and none of <>"{}|^`\\ in it.');
    }
    LOCAL_START.lastIndex = ++this.#offset;
    if (LOCAL_START.test(this.#text) || this.#skipPlaceholder())
      while (this.#skip(LOCAL_PART) || this.#skipPlaceholder());
    return true;
  }

  #skipPlaceholder(): boolean {
    return this.#isFile && this.#skip(LOCAL_PLACEHOLDER);
  }

  /** The value of the string whose opening quote was just passed. */
  #string(quote: string): string {
    const opening = this.#offset - quote.length;
    let value = "";
    while (!this.#text.startsWith(quote, this.#offset)) {
      const start = this.#offset;
      const character = this.#text[start];
      if (character === undefined || (quote.length === 1 && "\r\n".includes(character))) {
        throw this.#error(opening, `this string is never closed. End it with ${quote}, and write a line break as \\n.`);
      }
      if (character === "\\") {
        value += this.#escape();
      } else {
        if (!this.#skip(STRING_PART)) this.#offset++;
        value += this.#since(start);
      }
    }
    this.#offset += quote.length;
    return value;
  }

  #escape(): string {
    const start = this.#offset;
    if (this.#skip(CODE_POINT)) return String.fromCharCode(Number.parseInt(this.#since(start + 2), 16));
    const character = ESCAPES.get(this.#text.charAt(start + 1));
    if (character === undefined) throw this.#error(start, "this is not an escape. Write a backslash as \\\\.");
    this.#offset += 2;
    return character;
  }

  #skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.#offset;
    const found = pattern.test(this.#text);
    if (found) this.#offset = pattern.lastIndex;
    return found;
  }

  #since(start: number): string {
    return this.#text.slice(start, this.#offset);
  }

  #error(offset: number, detail: string): Problem {
    return syntaxError(this.#source.placeOf(offset), detail);
  }
}

function spellKeyword(word: string): string {
  if (word === "a") return word;
  const keyword = word.toUpperCase();
  return keyword === "TRUE" || keyword === "FALSE" ? word.toLowerCase() : keyword;
}

/** What cannot be seen, such as a control character, is named by its code point. */
function describeText(text: string): string {
  if (/^[!-~]/.test(text)) return `"${excerpt(text)}"`;
  return `the character U+${codePointHex(text)}`;
}
