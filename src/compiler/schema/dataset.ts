import { z } from "zod";
import { isTag } from "../../sparql/languages.ts";
import { decodeSegments } from "../../sparql/publication-path.ts";
import { dictionary, iri, list, matching, name, section, shorthand, text } from "./parts.ts";
import { cacheSettings } from "./units.ts";
import { service, urlPrefix } from "./web.ts";

// The ASCII part of PN_PREFIX (SPARQL 1.1 §19.8), or the empty prefix.
const prefix = matching(
  /^(?:[A-Za-z](?:[A-Za-z0-9_.-]{0,126}[A-Za-z0-9_-])?)?$/,
  'A prefix starts with a letter, goes on with letters, digits, "_", "-" or ".", and is written without its colon.',
);

const path = text.refine(
  (written) => decodeSegments(written) !== undefined,
  'Write a plain path such as people/staff, without "..", spaces, "?" or "#".',
);

const language = text.toLowerCase().refine(isTag, "Write a language tag, such as nl or en-GB.");

const queries = shorthand(
  (folder) => ({ folder }),
  section({
    folder: text.describe("The folder, from the config's own."),
    ignore: list(text).default([]).describe("Files and folders in it that are not read: their paths, or globs."),
    emptyValues: z
      .enum(["text", "absent"])
      .optional()
      .describe("Whether x= is the empty text, or no value, as a form means it. Default: text."),
    vendorSyntax: z.boolean().optional().describe("Whether files may be in the store's own dialect. Default: false."),
    placeholders: z.boolean().optional().describe("Whether {{name}} in a string or IRI is filled in. Default: false."),
  }),
);

export const datasetSettings = section({
  upstream: name.describe("The upstream that holds the data."),
  description: text.optional().describe("What this is, for the console and the OpenAPI document."),
  publication: text.optional().describe("On laces: the path or URL of the publication whose endpoint is queried."),
  path: path.optional().describe("On sparql: what to append to the upstream's URL."),
  graphs: dictionary(name, text)
    .optional()
    .describe("The graphs that may be read, by alias: publications on laces, IRIs elsewhere. No other may be named."),
  defaultGraphs: list(text)
    .optional()
    .describe("The aliases in the default graph. Default: none but the publication on laces, elsewhere all."),
  writable: list(text)
    .optional()
    .describe("The aliases that updates may change. Default: the publication on laces, elsewhere none."),
  prefixes: dictionary(prefix, iri).prefault({}).describe("Prefixes that queries may use without declaring them."),
  queries: queries.optional().describe("A folder of .rq, .sparql and .ru files, each of which becomes a route."),
  languages: list(language).optional().describe("The languages that labels are offered in, in order of preference."),
  labelProperties: list(text)
    .optional()
    .describe(
      "The properties that give labels, best first. Default: skos:prefLabel, rdfs:label, dcterms:title, sh:name.",
    ),
  cache: cacheSettings.optional().describe("How long answers are kept."),
  services: list(service)
    .default([])
    .describe("The URLs under which SERVICE may call. One with a # allows that IRI alone."),
  loadFrom: list(urlPrefix).default([]).describe("The URLs under which LOAD may read."),
  functions: list(iri).default([]).describe("The IRI prefixes of the extension functions that callers may use."),
  versions: z.boolean().default(false).describe("On laces: whether callers may list, choose and publish versions."),
  raw: z.boolean().default(false).describe("Whether the upstream's managers may send unchecked text with ?raw."),
});

export type DatasetSettings = z.output<typeof datasetSettings>;
