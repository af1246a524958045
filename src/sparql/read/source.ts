import type { Place } from "../../model/token.ts";

/** An escaped backslash comes first, so that the `u` after it begins no escape. */
const ESCAPE = /\\\\|\\u([0-9a-fA-F]{4})|\\U([0-9a-fA-F]{8})/g;

/** Who escapes one of these means it as text, so it never ends a string, an IRI or a comment. */
const DELIMITERS = `"'<>\\\r\n`;

const LAST_CODE_POINT = 0x10ffff;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/** SPARQL text with its code point escapes expanded (SPARQL 1.1 §19.2), and the way back to what was written. */
export class Source {
  readonly text: string;
  /** For each offset at which an escape was expanded, how many characters that saved. */
  readonly #saved = new Map<number, number>();
  #offset = 0;
  #line = 1;
  #column = 1;

  constructor(written: string) {
    let saved = 0;
    this.text = written.replace(/^\uFEFF/, "").replace(ESCAPE, (found, short, long, offset: number) => {
      const codePoint = Number.parseInt(short ?? long, 16);
      const character = codePoint <= LAST_CODE_POINT ? String.fromCodePoint(codePoint) : undefined;
      if (character === undefined || DELIMITERS.includes(character)) return found;
      this.#saved.set(offset - saved, found.length - character.length);
      saved += found.length - character.length;
      return character;
    });
  }

  /** Where an offset of `text` was written. Offsets must not go down from one call to the next. */
  placeOf(offset: number): Place {
    for (; this.#offset < offset; this.#offset++) {
      const code = this.text.charCodeAt(this.#offset);
      if (code === LINE_FEED || (code === CARRIAGE_RETURN && this.text.charCodeAt(this.#offset + 1) !== LINE_FEED)) {
        this.#line++;
        this.#column = 1;
      } else {
        this.#column += 1 + (this.#saved.get(this.#offset) ?? 0);
      }
    }
    return { line: this.#line, column: this.#column };
  }
}
