import { GRAPH_FORMATS, TABLE_FORMATS } from "../../results/common/formats.ts";
import { BOOLEAN, content, inQuery, listOf, type Node, object, oneOf, TEXT } from "./parts.ts";
import { FAILURES, problems } from "./problems.ts";
import { inFormats, result } from "./results.ts";

// The routes that W3C protocols define.

const DONE = { 204: { description: "The change is made." } };
const FORMAT = "The format of the answer. It wins over the Accept header.";
const DOWNLOAD = inQuery("download", "Offer the answer as a file.", BOOLEAN);

export const VERSION = inQuery("version", "The label of a version of the publication, where the dataset has versions.");

export const RAW = inQuery("raw", "Send the text on unchecked and uncached, where the dataset allows it.", BOOLEAN);

const graphs = (name: string, role: string): Node => inQuery(name, `${role}, by alias or IRI.`, listOf(TEXT));

/** The SPARQL 1.1 Protocol. `name` tells the operations of one endpoint from those of another. */
export function sparqlPath(name: string, tag: string, parameters: Node[]): Node {
  const formats = [...TABLE_FORMATS, ...GRAPH_FORMATS];
  const answers = result("The result.", inFormats(formats));
  return {
    parameters: [
      ...parameters,
      graphs("default-graph-uri", "The graphs that make up the default graph"),
      graphs("named-graph-uri", "The named graphs"),
      inQuery("format", FORMAT, oneOf(...formats)),
      DOWNLOAD,
    ],
    get: {
      operationId: `get${name}`,
      tags: [tag],
      summary: "Run a SPARQL query",
      parameters: [inQuery("query", "The query. Without it, the answer is the service description.")],
      responses: { ...answers, ...problems(FAILURES) },
    },
    post: {
      operationId: `post${name}`,
      tags: [tag],
      summary: "Run a SPARQL query or update",
      description: "An update takes the role publisher.",
      parameters: [
        graphs("using-graph-uri", "The graphs that make up an update's default graph"),
        graphs("using-named-graph-uri", "An update's named graphs"),
      ],
      requestBody: {
        required: true,
        content: {
          ...content(TEXT, "application/sparql-query", "application/sparql-update"),
          ...content(object({}, { query: TEXT, update: TEXT }), "application/x-www-form-urlencoded"),
        },
      },
      responses: { ...answers, ...DONE, ...problems(FAILURES) },
    },
  };
}

const TARGET = [inQuery("graph", "The graph, by alias or IRI."), inQuery("default", "The default graph.", BOOLEAN)];

function write(operationId: string, summary: string, hasBody: boolean): Node {
  const requestBody = hasBody ? { required: true, content: inFormats(GRAPH_FORMATS) } : undefined;
  return { operationId, tags: ["Graphs"], summary, requestBody, responses: { ...DONE, ...problems(FAILURES) } };
}

/** The Graph Store Protocol. */
export function dataPath(dataset: Node, mayWrite: boolean): Node {
  return {
    parameters: [dataset, ...TARGET],
    get: {
      operationId: "readGraph",
      tags: ["Graphs"],
      summary: "Read a graph",
      parameters: [inQuery("format", FORMAT, oneOf(...GRAPH_FORMATS)), DOWNLOAD, VERSION],
      responses: { ...result("The graph.", inFormats(GRAPH_FORMATS)), ...problems(FAILURES) },
    },
    ...(mayWrite && {
      put: write("replaceGraph", "Replace a graph with the triples in the body", true),
      post: write("addTriples", "Add the triples in the body", true),
      delete: write("dropGraph", "Remove a graph", false),
    }),
  };
}

export function dataDeletePath(dataset: Node): Node {
  return { parameters: [dataset, ...TARGET], post: write("removeTriples", "Remove the triples in the body", true) };
}
