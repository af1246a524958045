import type { Format, QueryForm } from "../../model/plan.ts";
import { FORMATS, GRAPH_FORMATS, givesGraph, TABLE_FORMATS } from "../../results/common/formats.ts";
import { content, INTEGER, type Node, schemaRef, TEXT } from "./parts.ts";

const SCHEMAS: Partial<Record<Format, Node>> = {
  rows: schemaRef("Rows"),
  json: schemaRef("SparqlResults"),
  xlsx: { type: "string", format: "binary" },
  jsonld: schemaRef("JsonLd"),
};

const RESULT_HEADERS: Node = {
  "Cache-Status": { description: "Whether the cache answered (RFC 9211).", schema: TEXT },
  ETag: { description: "Send it back in If-None-Match to get 304 for the same answer.", schema: TEXT },
  "X-SPARQL-MaxRows": { description: "The upstream's row cap, if it cut the result there.", schema: INTEGER },
};

/** The responses of a read that succeeds. */
export function result(description: string, body: Node, headers: Node = {}): Node {
  return {
    200: { description, headers: { ...RESULT_HEADERS, ...headers }, content: body },
    304: { description: "The answer is the one whose ETag was given." },
  };
}

export function formatsOf(form: QueryForm): Format[] {
  return givesGraph(form) ? GRAPH_FORMATS : TABLE_FORMATS;
}

/** A body in any of the formats. */
export function inFormats(formats: Format[]): Node {
  return Object.assign({}, ...formats.map((format) => content(SCHEMAS[format] ?? TEXT, FORMATS[format].mediaType)));
}
