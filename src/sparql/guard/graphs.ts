import type { Statement } from "../../model/plan.ts";
import { badParameter, excerpt, type Problem } from "../../model/problem.ts";
import type { Place } from "../../model/token.ts";
import { isIri } from "../terms.ts";
import { problemAt } from "../tokens.ts";
import { refuseVendorIri } from "./functions.ts";
import type { AllowedGraphs, Scope } from "./scope.ts";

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
export function readableGraph(name: string, { name: dataset, allowed }: Scope, place?: Place): string {
  if (!allowed) return name;
  const iri = allowed.readable(name);
  if (iri !== undefined) return iri;
  throw problemAt(
    place,
    "graph-not-allowed",
    `"${dataset}" cannot read <${excerpt(name, 300)}>. ${allowed.advice.read}`,
  );
}

/** The upstream's IRI for a graph that is written to. Only on Laces may it have no name: it is then the own one. */
export function writableGraph(name: string | undefined, scope: Scope, allowed: AllowedGraphs, place?: Place): string {
  const target = name ?? allowed.laces?.own;
  if (target === undefined) throw cannotWrite("a graph that the update does not name", scope, allowed, place);
  const iri = allowed.readable(target);
  if (iri !== undefined && allowed.writable(iri)) return iri;
  throw cannotWrite(`<${excerpt(iri ?? target, 300)}>`, scope, allowed, place);
}

export function cannotWrite(what: string, { name }: Scope, allowed: AllowedGraphs, place?: Place): Problem {
  return problemAt(place, "graph-not-allowed", `"${name}" cannot change ${what}. ${allowed.advice.write}`);
}

/** A graph named in a parameter of an open dataset goes on as it is, and some stores paste it into the query. */
export function checkGraphParameter(parameter: string, value: string, scope: Scope): void {
  if (scope.allowed) return;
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
export function orDefault(asked: Selection, { defaultGraphs, allowed }: Scope): Selection {
  if (!isEmpty(asked)) return asked;
  return { merged: allowed?.laces ? [allowed.laces.own, ...defaultGraphs] : defaultGraphs, named: [] };
}

/**
 * States both halves in full, so that the upstream has nothing to fill in.
 * `inPattern` holds the IRIs after GRAPH, and is absent if the pattern reads no named graph.
 */
export function stateInFull(asked: Selection, inPattern: string[] | undefined, allowed: AllowedGraphs): Selection {
  const merged = new Set(asked.merged);
  const named = new Set(asked.named.length > 0 ? asked.named : [...allowed.listed, ...(inPattern ?? [])]);
  // Laces checks the token's access to every graph, so it may refuse one that does not exist.
  const filler = allowed.laces?.own ?? NO_GRAPH;
  if (merged.size === 0) merged.add(filler);
  if (named.size === 0) named.add(filler);
  return { merged: [...merged], named: allowed.laces && !inPattern ? [] : [...named] };
}
