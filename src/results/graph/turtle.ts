import type { Quad } from "@rdfjs/types";
import { Parser, Writer } from "n3";
import type { GraphFormat } from "../../model/plan.ts";
import { brokenSyntax, type Emit, type Reader } from "../common/reader.ts";
import { clashingPrefixes, DEEPEST, type GraphWriter, type Prefixes, type QuadSink, tooDeep } from "./graph.ts";

// Turtle, TriG, N-Triples and N-Quads. N3.js knows each by the name that we use.

type Family = Exclude<GraphFormat, "jsonld" | "rdfxml">;

type ParseError = Error & { context?: { line?: number } };

const NESTING = new Map(Object.entries({ "[": 1, "(": 1, "]": -1, ")": -1 }));

export function turtleReader(sink: QuadSink, base: string, format: Family): Reader {
  // N3.js asks no more of a stream than this, and then parses each piece before it returns.
  const listeners = new Map<string, (text?: string) => void>();
  const stream = { on: (event: string, listener: () => void) => listeners.set(event, listener) };
  let line: number | undefined;
  let depth = 0;
  const callbacks = {
    onToken(token: { type: string; line: number }): void {
      line = token.line;
      depth += NESTING.get(token.type) ?? 0;
      if (depth > DEEPEST) throw tooDeep(line);
    },
    onQuad(error: ParseError | null, quad: Quad | null): void {
      if (error) throw brokenSyntax({ line: error.context?.line, quote: error.message.replace(/ on line \d+\.$/, "") });
      if (quad) sink(quad, line);
    },
  };
  new Parser({ format, baseIRI: base }).parse(stream as never, callbacks as never);

  return (text, last) => {
    listeners.get("data")?.(text);
    if (last) listeners.get("end")?.();
  };
}

export function turtleWriter(emit: Emit, given: Prefixes, format: Family): GraphWriter {
  const prefixes = { ...given };
  // N3.js swallows what its stream throws, so the text is passed on only once it has returned.
  let text = "";
  const stream = {
    write(piece: string): void {
      text += piece;
    },
  };
  const open = (): Writer => new Writer(stream, { format, prefixes, end: false });
  const flush = (): void => {
    emit(text);
    text = "";
  };
  let writer = open();

  return {
    quad(quad): void {
      // N3.js would write such an IRI without its brackets. A writer that lacks the prefix does not.
      const clashes = clashingPrefixes(quad, prefixes);
      if (clashes.length > 0) {
        writer.end();
        for (const prefix of clashes) delete prefixes[prefix];
        writer = open();
      }
      writer.addQuad(quad);
      flush();
    },
    end(): void {
      writer.end();
      flush();
    },
  };
}
