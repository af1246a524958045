import type { Quad, Term } from "@rdfjs/types";
import { RDF, XSD } from "../../sparql/prefixes.ts";
import type { Emit } from "../common/reader.ts";
import { clashingPrefixes, type GraphWriter, type Prefixes } from "./graph.ts";

// jsonld.js compares each value of a property with all before it. This gives the same document in linear time.

/** For each subject, its predicates and objects in turn. */
type Nodes = Map<string, (string | Term)[]>;

/** JSON-LD 1.1 §4.1.5: only an IRI that ends in one of these makes a prefix. */
const NAMESPACE = /[:/?#[\]@]$/;

/** Compacted JSON-LD: one object for each subject, always under `@graph`. It needs all quads before it writes. */
export function jsonLdWriter(emit: Emit, given: Prefixes): GraphWriter {
  const context = usablePrefixes(given);
  const unnamed: Nodes = new Map();
  const graphs = new Map<string, Nodes>();
  const predicates = new Map<string, string>();

  function nodesOf({ graph }: Quad): Nodes {
    if (graph.termType === "DefaultGraph") return unnamed;
    entryOf(unnamed, idOf(graph), () => []);
    return entryOf(graphs, idOf(graph), () => new Map());
  }

  function writeNodes(nodes: Nodes, compact: (id: string) => string): void {
    let separator = "";
    emit('"@graph":[');
    for (const [id, statements] of nodes) {
      emit(`${separator}{"@id":${compact(id)}${membersOf(statements, compact)}`);
      const inner = nodes === unnamed && graphs.get(id);
      if (inner) {
        emit(",");
        writeNodes(inner, compact);
      }
      emit("}");
      separator = ",";
    }
    emit("]");
  }

  return {
    quad(quad): void {
      for (const prefix of clashingPrefixes(quad, context)) delete context[prefix];
      const { value } = quad.predicate;
      entryOf(nodesOf(quad), idOf(quad.subject), () => []).push(
        entryOf(predicates, value, () => value),
        quad.object,
      );
    },
    end(): void {
      emit(`{"@context":${JSON.stringify(context)},`);
      writeNodes(unnamed, compactor(context));
      emit("}");
    },
  };
}

/** A context reads `geo:` at the start of a namespace as the prefix `geo`, too. */
function usablePrefixes(given: Prefixes): Prefixes {
  const schemes = new Set(Object.values(given).map((iri) => iri.split(":", 1)[0]));
  const usable = Object.entries(given).filter(([name, iri]) => name && !schemes.has(name) && NAMESPACE.test(iri));
  return Object.fromEntries(usable);
}

/** Gives the JSON text of an IRI's shortest spelling. */
function compactor(context: Prefixes): (id: string) => string {
  const prefixes = Object.entries(context);
  return (id) => {
    let shortest: string | undefined;
    for (const [name, namespace] of prefixes) {
      if (id.length === namespace.length || !id.startsWith(namespace) || id.startsWith("//", namespace.length))
        continue;
      const candidate = `${name}:${id.slice(namespace.length)}`;
      if (!shortest || candidate.length < shortest.length) shortest = candidate;
    }
    return JSON.stringify(shortest ?? id);
  };
}

function membersOf(statements: (string | Term)[], compact: (id: string) => string): string {
  const members = new Map<string, Set<string>>();
  for (let at = 0; at < statements.length; at += 2) {
    const predicate = statements[at] as string;
    const object = statements[at + 1] as Term;
    const isType = predicate === `${RDF}type` && object.termType !== "Literal";
    const values = entryOf(members, isType ? "@type" : predicate, () => new Set());
    values.add(isType ? compact(idOf(object)) : valueJson(object, compact));
  }
  let text = "";
  for (const [key, values] of members) {
    const list = [...values].join(",");
    text += `,${compact(key)}:${values.size > 1 ? `[${list}]` : list}`;
  }
  return text;
}

function valueJson(term: Term, compact: (id: string) => string): string {
  if (term.termType !== "Literal") return `{"@id":${compact(idOf(term))}}`;
  const value = JSON.stringify(term.value);
  if (term.language) return `{"@language":"${term.language}","@value":${value}}`;
  return term.datatype.value === `${XSD}string` ? value : `{"@type":${compact(term.datatype.value)},"@value":${value}}`;
}

function idOf({ termType, value }: Term): string {
  return termType === "BlankNode" ? `_:${value}` : value;
}

function entryOf<T>(map: Map<string, T>, key: string, create: () => NoInfer<T>): T {
  if (!map.has(key)) map.set(key, create());
  return map.get(key) as T;
}
