import { brokenSyntax, Malformed } from "../common/reader.ts";

/** A W3C JSON result, as far as `JSON.parse` vouches for it. */
export interface Document {
  head?: { vars?: unknown };
  results?: { bindings?: unknown };
  boolean?: unknown;
}

const BINDINGS = /"bindings"\s*:\s*\[/;

/** Between two objects of a list. It cannot be part of a string: the quote would end that, and a name cannot follow. */
const BOUNDARY = /\}\s*,\s*(?=\{\s*"[^\s,:\]}])/y;

/** Stands in for the opening, so that a second "results" or "bindings" shows, and does not replace the first. */
const STAND_IN = String.raw`{"\u0000":{"\u0000":[`;

/**
 * Cuts a long result between its bindings, so that `JSON.parse` can take it a batch at a time. A cut is only a guess
 * until the text before it has parsed as a list, so no wrong cut can lose a row.
 * A result whose head comes last is parsed in one go at its end.
 */
export class BindingBatches {
  #phase: "opening" | "cutting" | "keeping" = "opening";
  /** Present once the opening has been taken off. */
  #head: Document["head"];
  /** What has not been parsed yet. */
  #rest = "";

  /** Gives the bindings that this piece completes, as soon as the head is known. */
  add(piece: string): Document | undefined {
    const text = this.#afterOpening(piece);
    const boundary = this.#phase === "cutting" ? lastBoundary(text) : undefined;
    const bindings = boundary && parse(`[${this.#rest}${text.slice(0, boundary.start)}]`);
    if (boundary && !bindings) this.#phase = "keeping";
    this.#rest = boundary && bindings ? text.slice(boundary.end) : this.#rest + text;
    return this.#head && { head: this.#head, results: { bindings: bindings ?? [] } };
  }

  /** Gives the document, without the bindings that were given before. */
  end(piece: string): Document {
    const text = this.#rest + this.#afterOpening(piece);
    const document = parse(this.#head ? STAND_IN + text : text);
    if (!document) throw brokenSyntax();
    if (!this.#head) return document;
    const results = (document as Record<string, Record<string, unknown> | null>)["\0"];
    if ("results" in document || results?.bindings !== undefined) throw new Malformed("it has two lists of bindings");
    return { head: this.#head, results: { bindings: results?.["\0"] } };
  }

  /** Takes the opening off the first piece, if it holds the head and the start of the bindings. */
  #afterOpening(piece: string): string {
    if (this.#phase !== "opening") return piece;
    const length = openingLength(piece);
    const { head, results }: Document = parse(`${piece.slice(0, length)}]}}`) ?? {};
    this.#head = head && results?.bindings ? head : undefined;
    this.#phase = this.#head ? "cutting" : "keeping";
    return this.#head ? piece.slice(length) : piece;
  }
}

/** Up to and including the bracket that opens the bindings. 0 if there is none. */
export function openingLength(text: string): number {
  const found = BINDINGS.exec(text);
  return found ? found.index + found[0].length : 0;
}

/** Where one binding ends and the next starts. */
function lastBoundary(text: string): { start: number; end: number } | undefined {
  for (let at = text.lastIndexOf("}"); at > 0; at = text.lastIndexOf("}", at - 1)) {
    BOUNDARY.lastIndex = at;
    if (BOUNDARY.test(text)) return { start: at + 1, end: BOUNDARY.lastIndex };
  }
  return undefined;
}

function parse(json: string): object | undefined {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
