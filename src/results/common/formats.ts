import type { Format, GraphFormat, QueryForm, TableFormat } from "../../model/plan.ts";
import { badParameter, excerpt, Problem } from "../../model/problem.ts";
import { parseMediaType } from "./media-type.ts";

export const TABLE_FORMATS: TableFormat[] = ["rows", "json", "xml", "csv", "tsv", "xlsx"];
export const GRAPH_FORMATS: GraphFormat[] = ["jsonld", "turtle", "ntriples", "nquads", "trig", "rdfxml"];

interface Description {
  mediaType: string;
  extension: string;
  /** Other media types that stores and clients use for it. */
  aliases: string[];
}

export const FORMATS: Record<Format, Description> = {
  rows: { mediaType: "application/json", extension: "json", aliases: [] },
  json: {
    mediaType: "application/sparql-results+json",
    extension: "srj",
    aliases: ["application/json", "application/sparql-result+json"],
  },
  xml: {
    mediaType: "application/sparql-results+xml",
    extension: "srx",
    aliases: ["application/xml", "text/xml", "application/sparql-result+xml"],
  },
  csv: { mediaType: "text/csv", extension: "csv", aliases: [] },
  tsv: { mediaType: "text/tab-separated-values", extension: "tsv", aliases: [] },
  xlsx: {
    mediaType: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    extension: "xlsx",
    aliases: [],
  },
  jsonld: { mediaType: "application/ld+json", extension: "jsonld", aliases: ["application/json"] },
  turtle: {
    mediaType: "text/turtle",
    extension: "ttl",
    aliases: ["application/turtle", "application/x-turtle", "text/n3", "text/rdf+n3"],
  },
  ntriples: { mediaType: "application/n-triples", extension: "nt", aliases: ["text/plain", "text/ntriples"] },
  nquads: { mediaType: "application/n-quads", extension: "nq", aliases: ["text/x-nquads"] },
  trig: { mediaType: "application/trig", extension: "trig", aliases: ["application/x-trig"] },
  rdfxml: { mediaType: "application/rdf+xml", extension: "rdf", aliases: ["application/xml", "text/xml"] },
};

// CSV and Virtuoso's TSV lose types, so they are read but never asked for. The last type of each is Carbon LDP's.
// A store may multiply our weights by its own, and mean a format of its own by a general type, as Comunica does by
// `application/json`. So those weigh far less than the standard ones.
const ACCEPT_TABLE =
  "application/sparql-results+json, application/sparql-results+xml;q=0.8, application/json;q=0.2, application/xml;q=0.1";
const ACCEPT_GRAPH =
  "text/turtle, application/n-triples;q=0.9, application/rdf+xml;q=0.7, application/ld+json;q=0.6, application/turtle;q=0.5";

/** What SPARQLWrapper calls the graph formats. It sends `format` whether its user asked for one or not. */
const SYNONYMS = new Map(
  Object.entries({
    xml: "rdfxml",
    rdf: "rdfxml",
    "rdf+xml": "rdfxml",
    json: "jsonld",
    "json-ld": "jsonld",
    n3: "turtle",
  }),
);

export function givesGraph(form: QueryForm): boolean {
  return form === "construct" || form === "describe";
}

/** The `Accept` header that goes to an upstream. */
export function acceptFor(form: QueryForm): string {
  return givesGraph(form) ? ACCEPT_GRAPH : ACCEPT_TABLE;
}

export function contentTypeOf(format: Format): string {
  const { mediaType } = FORMATS[format];
  return mediaType.startsWith("text/") ? `${mediaType}; charset=utf-8` : mediaType;
}

/** Which of the formats goes by this media type. */
export function formatOf<F extends Format>(type: string, among: F[]): F | undefined {
  return among.find((format) => FORMATS[format].mediaType === type || FORMATS[format].aliases.includes(type));
}

/** The format for a caller's `format` parameter or, without one, for its `Accept` header. */
export function chooseFormat(
  { format, accept }: { format?: string; accept?: string },
  form: QueryForm,
  tableDefault: "rows" | "json",
): Format {
  const formats: Format[] = givesGraph(form) ? GRAPH_FORMATS : TABLE_FORMATS;
  if (format !== undefined) {
    // A plus that was not escaped in the URL arrives as a space.
    const mediaType = format
      .trim()
      .toLowerCase()
      .replace(/ (?=json$|xml$)/, "+");
    const named =
      formats.find((name) => name === format || name === SYNONYMS.get(format)) ?? formatOf(mediaType, formats);
    if (named) return named;
    const detail = `${form.toUpperCase()} has no format "${excerpt(format)}". Choose from: ${formats.join(", ")}.`;
    throw badParameter("format", detail);
  }
  // Where W3C JSON is the default it answers `application/json` too, as on Laces.
  const offers = tableDefault === "json" ? formats.filter((offer) => offer !== "rows") : formats;
  const chosen = accept === "*/*" || !accept?.trim() ? offers[0] : negotiate(accept, offers);
  if (chosen) return chosen;
  const types = offers.map((offer) => FORMATS[offer].mediaType).join(", ");
  throw new Problem(
    "not-acceptable",
    `The Accept header allows no format of ${form.toUpperCase()}. Add one of: ${types}.`,
  );
}

interface Range {
  type: string;
  weight: number;
}

interface Match {
  format: Format;
  weight: number;
  vagueness: number;
  place: number;
}

/** RFC 9110 §12.5.1. Among equal weights a named type beats a wildcard, and then the one that is named first wins. */
function negotiate(accept: string, offers: Format[]): Format | undefined {
  const ranges = accept.split(",").map(readRange);
  // A browser's address bar asks for HTML and then XML, but the person behind it wants the default.
  const isPage = ranges[0]?.type === "text/html" && ranges.some(({ type }) => type === "*/*");
  const meant = isPage ? ranges.filter(({ type }) => type !== "application/xml") : ranges;
  const matches = offers.flatMap((format) => matchOf(format, meant) ?? []).filter(({ weight }) => weight > 0);
  return matches.sort((a, b) => b.weight - a.weight || a.vagueness - b.vagueness || a.place - b.place)[0]?.format;
}

function readRange(text: string): Range {
  const { type, parameters } = parseMediaType(text);
  const weight = Number.parseFloat(parameters.get("q") ?? "1");
  // Java's HTTP client spells `*/*` as `*`.
  return { type: type === "*" ? "*/*" : type, weight: Number.isNaN(weight) ? 1 : Math.min(weight, 1) };
}

/** The most specific range that takes the format. */
function matchOf(format: Format, ranges: Range[]): Match | undefined {
  const { mediaType, aliases } = FORMATS[format];
  const spellings = [[mediaType], aliases, [mediaType.replace(/\/.*/, "/*")], ["*/*"]];
  for (const [vagueness, types] of spellings.entries()) {
    const place = ranges.findIndex(({ type }) => types.includes(type));
    if (place >= 0) return { format, weight: (ranges[place] as Range).weight, vagueness, place };
  }
  return undefined;
}
