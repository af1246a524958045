import type { Statement } from "../../model/plan.ts";
import { badParameter, excerpt, type Problem } from "../../model/problem.ts";
import { refuseVendorIri } from "./functions.ts";
import type { Fence, Scope } from "./scope.ts";
import { isIri } from "../terms.ts";
import { type Place, problemAt } from "../tokens.ts";

/** An RDF dataset as SPARQL states one (SPARQL 1.1 §13.2): the IRIs of its two halves. */
export interface Selection {
  merged: string[];
  named: string[];
}

/** The protocol's parameters for those halves (SPARQL 1.1 Protocol §2.1.4, §2.2.3). */
const PARAMETERS = {
  query: { merged: "default-graph-uri", named: "named-graph-uri" },
  update: { merged: "using-graph-uri", named: "using-named-graph-uri" },
};

type Kind = keyof typeof PARAMETERS;

/** Stands for an empty half. To some stores, a half that is left out means every graph. */
const NO_GRAPH = "urn:laces-gateway:empty";

export function isEmpty({ merged, named }: Selection): boolean {
  return merged.length === 0 && named.length === 0;
}

/** The upstream's IRI for a graph that a caller names in order to read it. */
export function readableGraph(name: string, { name: dataset, fence }: Scope, place?: Place): string {
  if (!fence) return name;
  const iri = fence.readable(name);
  if (iri !== undefined) return iri;
  throw problemAt(place, "graph-not-allowed", `"${dataset}" cannot read <${excerpt(name, 300)}>. ${fence.advice.read}`);
}

/** The upstream's IRI for a graph that is written to. Only on Laces may it have no name: it is then the own one. */
export function writableGraph(name: string | undefined, scope: Scope, fence: Fence, place?: Place): string {
  const target = name ?? fence.laces?.own;
  if (target === undefined) throw cannotWrite("a graph that the update does not name", scope, fence, place);
  const iri = fence.readable(target);
  if (iri !== undefined && fence.writable(iri)) return iri;
  throw cannotWrite(`<${excerpt(iri ?? target, 300)}>`, scope, fence, place);
}

export function cannotWrite(what: string, { name }: Scope, fence: Fence, place?: Place): Problem {
  return problemAt(place, "graph-not-allowed", `"${name}" cannot change ${what}. ${fence.advice.write}`);
}

/** A graph named in a parameter of an open dataset goes on as it is, and some stores paste it into the query. */
export function checkGraphParameter(parameter: string, value: string, scope: Scope): void {
  if (scope.fence) return;
  if (!isIri(value)) {
    throw badParameter(parameter, `"${parameter}" takes an absolute IRI, and "${excerpt(value)}" is not one.`);
  }
  refuseVendorIri(value, scope);
}

export function fromParameters(parameters: Statement["graphs"], kind: Kind, scope: Scope): Selection {
  const { merged, named } = PARAMETERS[kind];
  const halves = { merged: new Set<string>(), named: new Set<string>() };
  // Query forms send the field that was left blank.
  for (const [name, value] of parameters.filter(([, value]) => value !== "")) {
    if (name !== merged && name !== named) {
      throw badParameter(name, `"${name}" does not apply to this ${kind}. Use "${merged}" or "${named}".`);
    }
    checkGraphParameter(name, value, scope);
    halves[name === merged ? "merged" : "named"].add(readableGraph(value, scope));
  }
  return { merged: [...halves.merged], named: [...halves.named] };
}

export function toParameters({ merged, named }: Selection, kind: Kind): Statement["graphs"] {
  const pairs = (name: string, iris: string[]): Statement["graphs"] => iris.map((iri) => [name, iri]);
  return [...pairs(PARAMETERS[kind].merged, merged), ...pairs(PARAMETERS[kind].named, named)];
}

/** What a caller asked for, or else the default graph of the scope. On Laces that begins with the own publication. */
export function orDefault(asked: Selection, { defaultGraphs, fence }: Scope): Selection {
  if (!isEmpty(asked)) return asked;
  return { merged: fence?.laces ? [fence.laces.own, ...defaultGraphs] : defaultGraphs, named: [] };
}

/**
 * States both halves in full, so that the upstream has nothing to fill in.
 * `inPattern` holds the IRIs after GRAPH, and is absent if the pattern reads no named graph.
 */
export function stateInFull(asked: Selection, inPattern: string[] | undefined, fence: Fence): Selection {
  const merged = new Set(asked.merged);
  const named = new Set(asked.named.length > 0 ? asked.named : [...fence.listed, ...(inPattern ?? [])]);
  // Laces checks the token's access to every graph, so it may refuse one that does not exist.
  const filler = fence.laces?.own ?? NO_GRAPH;
  if (merged.size === 0) merged.add(filler);
  if (named.size === 0) named.add(filler);
  return { merged: [...merged], named: fence.laces && !inPattern ? [] : [...named] };
}
