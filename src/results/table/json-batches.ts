import { brokenSyntax } from "../common/reader.ts";

/** A W3C JSON result, as far as `JSON.parse` vouches for it. */
export interface Document {
  head?: { vars?: unknown };
  results?: { bindings?: unknown };
  boolean?: unknown;
}

const BINDINGS = /"bindings"\s*:\s*\[/;

/** Between two objects of a list. It cannot be part of a string: the quote would end that, and a name cannot follow. */
export const BOUNDARY = /\}\s*,\s*(?=\{\s*"[^\s,:\]}])/y;

/** A row that has grown longer than this is not worth searching again with each piece. */
const LONGEST_SKIMMED = 65_536;

/** Takes whole bindings, each with its comma, off the start of a list, and gives back the rest. */
type Skim = (list: string, head: Document["head"]) => string;

/**
 * Cuts a long result between its bindings, so that `JSON.parse` can take it a batch at a time. A cut is only a guess
 * until the text before it has parsed as a list, so no wrong cut can lose a row.
 * A result whose head comes last is parsed in one go at its end.
 */
export class BindingBatches {
  readonly #skim: Skim;
  #phase: "opening" | "cutting" | "keeping" = "opening";
  /** All up to the first binding. */
  #opening = "";
  #head: Document["head"];
  /** What has not been parsed yet. */
  #rest = "";

  /** `skim` has the first pick of the bindings. */
  constructor(skim: Skim) {
    this.#skim = skim;
  }

  /** Gives the bindings that this piece completes, if any. */
  add(piece: string): Document | undefined {
    const text = this.#unread(piece);
    const boundary = this.#phase === "cutting" ? lastBoundary(text) : undefined;
    const bindings = boundary && parse(`[${this.#rest}${text.slice(0, boundary.start)}]`);
    if (boundary && bindings) {
      this.#rest = text.slice(boundary.end);
      return { head: this.#head, results: { bindings } };
    }
    if (boundary) this.#phase = "keeping";
    this.#rest += text;
    return undefined;
  }

  /** Gives the document, without the bindings that were given before. */
  end(piece: string): Document {
    const text = this.#unread(piece);
    const document = parse(this.#opening + this.#rest + text);
    if (!document) throw brokenSyntax();
    return document;
  }

  /** What is left to follow `#rest`, once the opening and the skimmed bindings are taken off. */
  #unread(piece: string): string {
    const text = this.#phase === "opening" ? this.#open(piece) : piece;
    if (this.#phase !== "cutting" || this.#rest.length > LONGEST_SKIMMED) return text;
    const list = this.#rest + text;
    this.#rest = "";
    return this.#skim(list, this.#head);
  }

  /** Takes the opening off the first piece, if it holds the head and the start of the bindings. */
  #open(piece: string): string {
    const found = BINDINGS.exec(piece);
    this.#opening = found ? piece.slice(0, found.index + found[0].length) : "";
    const { head, results }: Document = parse(`${this.#opening}]}}`) ?? {};
    this.#phase = head && results?.bindings ? "cutting" : "keeping";
    this.#head = head;
    return piece.slice(this.#opening.length);
  }
}

/** Where one binding ends and the next starts. */
function lastBoundary(text: string): { start: number; end: number } | undefined {
  for (let at = text.lastIndexOf("}"); at > 0; at = text.lastIndexOf("}", at - 1)) {
    BOUNDARY.lastIndex = at;
    if (BOUNDARY.test(text)) return { start: at + 1, end: BOUNDARY.lastIndex };
  }
  return undefined;
}

export function parse(json: string): object | undefined {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
