import type { BlankNode, Literal, NamedNode, Quad_Graph, Quad_Object } from "@rdfjs/types";
import { DataFactory } from "n3";
import { RDF, XSD } from "../../sparql/prefixes.ts";
import { beyondRdf11 } from "../common/reader.ts";
import type { QuadSink } from "./graph.ts";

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
export function emitQuads(expanded: Item[], sink: QuadSink): void {
  function walk(node: Item, graph: Quad_Graph): NamedNode | BlankNode {
    const subject = resourceOf(node["@id"]);
    for (const type of node["@type"] ?? []) sink(quad(subject, namedNode(`${RDF}type`), resourceOf(type), graph));
    for (const [property, items] of Object.entries(node)) {
      if (property.startsWith("@")) continue;
      for (const item of items as Item[]) sink(quad(subject, namedNode(property), objectOf(item, graph), graph));
    }
    for (const [property, items] of Object.entries(node["@reverse"] ?? {})) {
      for (const item of items) sink(quad(walk(item, graph), namedNode(property), subject, graph));
    }
    for (const item of node["@included"] ?? []) walk(item, graph);
    for (const item of node["@graph"] ?? []) walk(item, subject);
    return subject;
  }

  function objectOf(item: Item, graph: Quad_Graph): Quad_Object {
    if ("@value" in item) return literalOf(item);
    if (!item["@list"]) return walk(item, graph);
    return item["@list"].reduceRight<Quad_Object>(
      (rest, member) => {
        const link = blankNode();
        sink(quad(link, namedNode(`${RDF}first`), objectOf(member, graph), graph));
        sink(quad(link, namedNode(`${RDF}rest`), rest, graph));
        return link;
      },
      namedNode(`${RDF}nil`),
    );
  }

  for (const node of expanded) walk(node, defaultGraph());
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
