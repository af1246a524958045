import type { Quad } from "@rdfjs/types";
import { Lexer, Parser, type Token, Writer } from "n3";
import type { GraphFormat } from "../../model/plan.ts";
import { XSD } from "../../sparql/prefixes.ts";
import { brokenSyntax, type Emit, type Reader } from "../common/reader.ts";
import { clashingPrefixes, DEEPEST, type GraphWriter, type Prefixes, type QuadSink, tooDeep } from "./graph.ts";
import { LANG_STRING } from "./mend.ts";

// Turtle, TriG, N-Triples and N-Quads. N3.js knows each by the name that we use.

type Family = Exclude<GraphFormat, "jsonld" | "rdfxml">;

type ParseError = Error & { context?: { line?: number } };

const NESTING = new Map(Object.entries({ "[": 1, "(": 1, "]": -1, ")": -1 }));

export function turtleReader(sink: QuadSink, base: string, format: Family, lenient: boolean): Reader {
  // N3.js asks no more of a stream than this, and then parses each piece before it returns.
  const listeners = new Map<string, (text?: string) => void>();
  const stream = { on: (event: string, listener: () => void) => listeners.set(event, listener) };
  let line: number | undefined;
  let depth = 0;
  const namespaces = new Map<string | undefined, string>();
  const callbacks = {
    onPrefix: (prefix: string, iri: { value: string }) => namespaces.set(prefix, iri.value),
    onToken(token: Token): void {
      if (lenient) mendToken(token, namespaces);
      line = token.line;
      depth += NESTING.get(token.type) ?? 0;
      if (depth > DEEPEST) throw tooDeep(line);
    },
    onQuad(error: ParseError | null, quad: Quad | null): void {
      if (error) throw brokenSyntax({ line: error.context?.line, quote: error.message.replace(/ on line \d+\.$/, "") });
      if (quad) sink(quad, line);
    },
  };
  const lexer = lenient ? lenientLexer(format) : undefined;
  new Parser({ format, baseIRI: base, lexer } as never).parse(stream as never, callbacks as never);

  return (text, last) => {
    listeners.get("data")?.(text);
    if (last) listeners.get("end")?.();
  };
}

/** Takes an absolute IRI whatever characters it has, and leaves its escapes as they are. N3.js has no option for it. */
function lenientLexer(format: Family): Lexer {
  const lexer = new Lexer({ lineMode: format === "ntriples" || format === "nquads", n3: false });
  return Object.assign(lexer, { _unescapedIri: /<([a-z][a-z0-9+.-]*:[^<>\r\n]*|[^\0- <>\\"{}|^`]*)>[ \t]*/iy });
}

/** Before the parser sees it, which refuses the datatype `rdf:langString`. */
function mendToken(token: Token, namespaces: Map<string | undefined, string>): void {
  const { type, prefix, value = "" } = token;
  if ((type === "IRI" || type === "typeIRI") && value.includes("\\")) {
    token.value = value.replace(/\\u\p{AHex}{4}|\\U00(?:0\p{AHex}|10)\p{AHex}{4}/gu, (found) =>
      String.fromCodePoint(Number.parseInt(found.slice(2), 16)),
    );
  }
  const datatype = type === "type" ? namespaces.get(prefix) + value : type === "typeIRI" && token.value;
  if (datatype === LANG_STRING) Object.assign(token, { type: "typeIRI", value: `${XSD}string` });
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
