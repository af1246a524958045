import { ROLES } from "../../model/roles.ts";
import { TERM_TYPES } from "../../model/stored-query.ts";
import { BOOLEAN, INTEGER, listOf, type Node, object, oneOf, schemaRef, TEXT } from "./parts.ts";
import { PROBLEM } from "./problems.ts";

const ROLE = oneOf(...ROLES);
const NUMBER: Node = { type: "number" };
const COUNTS = ["requests", "hits", "upstreamCalls", "retries", "waits", "inFlight", "waiting", "openBreakers"];
const counts = object({ since: TEXT, ...Object.fromEntries(COUNTS.map((name) => [name, INTEGER])) });
const SCALAR: Node = { type: ["string", "number", "boolean"] };
const PURGES: Node = { ...oneOf("shared", "per-instance"), description: "Whether a purge reaches other instances." };

export const TRUNCATED: Node = { const: true, description: "The upstream capped the result." };

const dataset = object(
  {
    name: TEXT,
    role: ROLE,
    upstream: TEXT,
    graphs: { ...listOf(TEXT), description: "Their aliases." },
    prefixes: { type: "object", additionalProperties: TEXT },
    versions: BOOLEAN,
  },
  { description: TEXT, languages: listOf(TEXT), labelProperties: listOf(TEXT) },
);

const parameter = object(
  {
    name: TEXT,
    type: oneOf(...TERM_TYPES),
    required: BOOLEAN,
    list: BOOLEAN,
  },
  {
    description: TEXT,
    language: TEXT,
    datatype: TEXT,
    default: { anyOf: [SCALAR, listOf(SCALAR)] },
    enum: listOf(SCALAR),
    pattern: TEXT,
    min: NUMBER,
    max: NUMBER,
  },
);

const query = object(
  {
    name: TEXT,
    form: oneOf("select", "ask", "construct", "describe", "update"),
    tags: listOf(TEXT),
    methods: listOf(oneOf("GET", "POST")),
    role: ROLE,
    columns: listOf(TEXT),
    parameters: listOf(parameter),
  },
  { summary: TEXT, description: TEXT, pageSize: INTEGER, sortable: listOf(TEXT) },
);

const cacheEntry = object(
  {
    text: TEXT,
    format: TEXT,
    size: { ...INTEGER, description: "In bytes." },
    age: { ...NUMBER, description: "In seconds." },
    tier: oneOf("memory", "shared"),
  },
  { query: { ...TEXT, description: "The name of the stored query." } },
);

const problem = object({ code: TEXT, detail: TEXT });

const upstream = object(
  {
    name: TEXT,
    kind: oneOf("laces", "sparql", "local"),
    reachable: BOOLEAN,
    credential: oneOf("none", "ok", "expiring", "expired", "refused", "unavailable"),
  },
  { expires: { ...TEXT, format: "date-time" }, warning: TEXT, problem },
);

const MOMENT: Node = { type: ["string", "null"], format: "date-time" };
const watch = object({ name: TEXT, lastLook: MOMENT, lastChange: MOMENT }, { problem });

const action = object({
  action: oneOf("purge", "warm", "run", "notify"),
  target: TEXT,
  outcome: oneOf("done", "skipped", "scheduled"),
});

const term = object({ type: oneOf("uri", "literal", "bnode"), value: TEXT }, { datatype: TEXT, "xml:lang": TEXT });

export const SCHEMAS: Record<string, Node> = {
  Problem: PROBLEM,
  Value: {
    type: ["string", "number", "boolean", "null"],
    description:
      "An IRI or a text is a string, and so is a number that JSON would change. An unbound variable is null.",
  },
  Rows: {
    description: "The format `rows`. An ASK has only `boolean`.",
    ...object(
      {},
      {
        columns: listOf(TEXT),
        rows: listOf({ type: "object", additionalProperties: schemaRef("Value") }),
        truncated: TRUNCATED,
        boolean: BOOLEAN,
      },
    ),
  },
  SparqlResults: {
    description: "SPARQL 1.1 Query Results JSON Format.",
    ...object(
      { head: object({}, { vars: listOf(TEXT) }) },
      { results: object({ bindings: listOf({ type: "object", additionalProperties: term }) }), boolean: BOOLEAN },
    ),
  },
  JsonLd: { type: "object", additionalProperties: true, description: "A graph, as compacted JSON-LD." },
  Datasets: object({ datasets: listOf(dataset) }),
  Queries: object({ queries: listOf(query) }),
  Cache: object({ purges: PURGES, entries: listOf(cacheEntry) }),
  Status: object(
    { purges: PURGES, warnings: listOf(TEXT), upstreams: listOf(upstream), counts },
    { watches: listOf(watch) },
  ),
  Delivery: object({ actions: listOf(action) }),
};
