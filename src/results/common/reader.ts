/** Takes a text in pieces that may be cut anywhere, and hands on each row or quad as soon as it is whole. */
export type Reader = (text: string, last: boolean) => void | Promise<void>;

/** Takes the next piece of an answer. */
export type Emit = (text: string) => void;

/** The text that a writer has held back until its end, if any. It is made as it is taken, so that others can run meanwhile. */
// biome-ignore lint/suspicious/noConfusingVoidType: most writers return nothing
export type Remainder = Iterable<string> | void;

/** What a reader throws at a text that is not what its media type says. */
export class Malformed extends Error {
  readonly line?: number;
  /** A parser's own words. They may quote the text, so they are only for whoever sent it. */
  readonly quote?: string;

  /** `fault` is a clause about the text, such as "it has no head", and quotes none of it. */
  constructor(fault: string, { line, quote }: { line?: number; quote?: string } = {}) {
    super(fault);
    this.line = line;
    this.quote = quote;
  }
}

export function brokenSyntax(where: { line?: number; quote?: string } = {}): Malformed {
  return new Malformed("it is cut off or its syntax is broken", where);
}

export function beyondRdf11(line?: number): Malformed {
  return new Malformed("it has a triple term or a text direction, which are not part of RDF 1.1", { line });
}
