import type { BlankNode, Literal, NamedNode, Quad, Quad_Graph, Quad_Object } from "@rdfjs/types";
import { DataFactory } from "n3";
import { RDF, XSD } from "../../sparql/prefixes.ts";
import { beyondRdf11 } from "../common/reader.ts";

const { blankNode, defaultGraph, literal, namedNode, quad } = DataFactory;

/** A node, value or list in expanded form (JSON-LD 1.1 §5.1). */
export interface Item {
  [property: string]: unknown;
  "@id"?: string;
  "@type"?: string | string[];
  "@language"?: string;
  "@list"?: Item[];
  "@graph"?: Item[];
  "@included"?: Item[];
  "@reverse"?: Record<string, Item[]>;
}

/** JSON-LD 1.1 API §8.1. The library's own `toRDF` takes quadratic time, and rewrites the text of each double. */
export function* quadsOf(expanded: Item[]): Iterable<Quad> {
  for (const node of expanded) yield* walk(node, defaultGraph());
}

/** Yields the quads of a node, and returns its term. */
function* walk(node: Item, graph: Quad_Graph): Generator<Quad, NamedNode | BlankNode> {
  const subject = resourceOf(node["@id"]);
  for (const type of node["@type"] ?? []) yield quad(subject, namedNode(`${RDF}type`), resourceOf(type), graph);
  for (const [property, items] of Object.entries(node)) {
    if (property.startsWith("@")) continue;
    for (const item of items as Item[]) yield quad(subject, namedNode(property), yield* objectOf(item, graph), graph);
  }
  for (const [property, items] of Object.entries(node["@reverse"] ?? {})) {
    for (const item of items) yield quad(yield* walk(item, graph), namedNode(property), subject, graph);
  }
  for (const item of node["@included"] ?? []) yield* walk(item, graph);
  for (const item of node["@graph"] ?? []) yield* walk(item, subject);
  return subject;
}

function* objectOf(item: Item, graph: Quad_Graph): Generator<Quad, Quad_Object> {
  if ("@value" in item) return literalOf(item);
  if (!item["@list"]) return yield* walk(item, graph);
  let rest: Quad_Object = namedNode(`${RDF}nil`);
  for (const member of item["@list"].toReversed()) {
    const link = blankNode();
    yield quad(link, namedNode(`${RDF}first`), yield* objectOf(member, graph), graph);
    yield quad(link, namedNode(`${RDF}rest`), rest, graph);
    rest = link;
  }
  return rest;
}

/** A label keeps its `_:`, which sets it apart from those that N3.js makes up. */
function resourceOf(id: string | undefined): NamedNode | BlankNode {
  return id === undefined || id.startsWith("_:") ? blankNode(id) : namedNode(id);
}

/** JSON-LD 1.1 API §8.2. */
function literalOf({ "@value": value, "@type": type, "@language": language, "@direction": direction }: Item): Literal {
  const typed = (text: string, usual: string): Literal => literal(text, namedNode((type as string) ?? XSD + usual));
  if (direction || language?.includes("--")) throw beyondRdf11();
  if (type === "@json") return literal(canonicalJson(value), namedNode(`${RDF}JSON`));
  if (language) return literal(String(value), language);
  if (typeof value !== "number") return typed(String(value), typeof value === "boolean" ? "boolean" : "string");
  if (Number.isInteger(value) && Math.abs(value) < 1e21 && type !== `${XSD}double`)
    return typed(value.toFixed(0), "integer");
  return typed(
    value
      .toExponential()
      .replace(/^(-?\d)e/, "$1.0e")
      .replace(/e\+?/, "E"),
    "double",
  );
}

/** RFC 8785. */
function canonicalJson(value: unknown): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(",")}]`;
  const members = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${members.map(([name, member]) => `${JSON.stringify(name)}:${canonicalJson(member)}`).join(",")}}`;
}
