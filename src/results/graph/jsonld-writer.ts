import type { Quad, Term } from "@rdfjs/types";
import type { Lease } from "../../memory/budget.ts";
import { OBJECT, weightOfText } from "../../memory/weights.ts";
import { RDF, XSD } from "../../sparql/prefixes.ts";
import { clashingPrefixes, type GraphWriter, type Prefixes } from "./graph.ts";

// jsonld.js compares each value of a property with all before it. This gives the same document in linear time.

/** For each subject, its predicates and objects in turn. */
type Nodes = Map<string, (string | Term)[]>;

/** JSON-LD 1.1 §4.1.5: only an IRI that ends in one of these makes a prefix. */
const NAMESPACE = /[:/?#[\]@]$/;

/** Compacted JSON-LD: one object for each subject, always under `@graph`. It needs all quads before it writes. */
export function jsonLdWriter(given: Prefixes, memory: Lease): GraphWriter {
  const context = usablePrefixes(given);
  const unnamed: Nodes = new Map();
  const graphs = new Map<string, Nodes>();
  const predicates = new Map<string, string>();

  function statementsOf(nodes: Nodes, node: Term): (string | Term)[] {
    const id = idOf(node);
    if (!nodes.has(id)) memory.add(4 * OBJECT + weightOfText(id));
    return entryOf(nodes, id, () => []);
  }

  function nodesOf({ graph }: Quad): Nodes {
    if (graph.termType === "DefaultGraph") return unnamed;
    statementsOf(unnamed, graph);
    return entryOf(graphs, idOf(graph), () => new Map());
  }

  function* nodesJson(nodes: Nodes, compact: (id: string) => string): Iterable<string> {
    let separator = "";
    yield '"@graph":[';
    for (const [id, statements] of nodes) {
      yield `${separator}{"@id":${compact(id)}`;
      yield* membersJson(statements, compact, memory);
      const inner = nodes === unnamed && graphs.get(id);
      if (inner) {
        yield ",";
        yield* nodesJson(inner, compact);
      }
      yield "}";
      separator = ",";
    }
    yield "]";
  }

  return {
    quad(quad): void {
      for (const prefix of clashingPrefixes(quad, context)) delete context[prefix];
      const { subject, predicate, object } = quad;
      const { value } = predicate;
      if (!predicates.has(value)) memory.add(OBJECT + weightOfText(value));
      const datatype = object.termType === "Literal" && !object.language ? object.datatype.value.length : 0;
      memory.add(OBJECT + weightOfText(object.value) + datatype);
      statementsOf(nodesOf(quad), subject).push(
        entryOf(predicates, value, () => value),
        object,
      );
    },
    *end(): Iterable<string> {
      yield `{"@context":${JSON.stringify(context)},`;
      yield* nodesJson(unnamed, compactor(context));
      yield "}";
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

function* membersJson(statements: (string | Term)[], compact: (id: string) => string, memory: Lease): Iterable<string> {
  const members = new Map<string, Set<string>>();
  let weight = 0;
  for (let at = 0; at < statements.length; at += 2) {
    const predicate = statements[at] as string;
    const object = statements[at + 1] as Term;
    const isType = predicate === `${RDF}type` && object.termType !== "Literal";
    const value = isType ? compact(idOf(object)) : valueJson(object, compact);
    entryOf(members, isType ? "@type" : predicate, () => new Set()).add(value);
    weight += OBJECT + weightOfText(value);
    memory.add(OBJECT + weightOfText(value));
    // One subject may have all the statements of a graph.
    yield "";
  }
  for (const [key, values] of members) {
    let before = `,${compact(key)}:${values.size > 1 ? "[" : ""}`;
    for (const value of values) {
      yield before + value;
      before = ",";
    }
    if (values.size > 1) yield "]";
  }
  memory.add(-weight);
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
