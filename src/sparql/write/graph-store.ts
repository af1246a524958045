import type { Quad, Term } from "@rdfjs/types";
import type { Lease } from "../../memory/budget.ts";
import { OBJECT, weightOfText } from "../../memory/weights.ts";
import type { Statement } from "../../model/plan.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import { refuseVendorIri } from "../guard/functions.ts";
import { checkGraphParameter, orDefault, readableGraph, stateInFull, writableGraph } from "../guard/graphs.ts";
import type { Scope } from "../guard/scope.ts";
import { stateGraphs } from "../guard/stating.ts";
import { XSD } from "../prefixes.ts";
import { spellIri, spellLiteral } from "../terms.ts";
import { DataOperations, type Triple } from "./data-operations.ts";

// The Graph Store Protocol's operations, as the SPARQL that its §5 gives for each.

export type Action = "replace" | "insert" | "delete" | "drop";

/** A short body can use one long prefix very often. */
const LONGEST_DATA = 40_000_000;

/** Turns a body's quads into an update, one by one. */
export interface GraphUpdate {
  add(quad: Quad): void;
  /** Emits what is left, and gives the text that must stand before all that was emitted. */
  end(): Promise<string>;
}

/** `graph` is absent for the default graph. */
export function readGraphStatement(graph: string | undefined, scope: Scope): Statement {
  if (graph !== undefined) checkGraphParameter("graph", graph, scope);
  const iri = graph === undefined ? undefined : readableGraph(graph, scope);
  const pattern = iri === undefined ? "?s ?p ?o" : `GRAPH <${iri}> { ?s ?p ?o }`;
  const asked = orDefault({ merged: [], named: iri === undefined ? [] : [iri] }, scope);
  const selection = scope.allowed ? stateInFull(asked, iri === undefined ? undefined : [iri], scope.allowed) : asked;
  const { clauses, graphs } = stateGraphs(selection, scope);
  const text = `CONSTRUCT { ?s ?p ?o } ${clauses}WHERE { ${pattern} }`;
  return { form: "construct", endpoint: scope.endpoint, text, graphs };
}

/** Throws at once for a graph that may not be written. */
export function graphUpdate(
  action: Action,
  graph: string | undefined,
  scope: Scope,
  emit: (text: string) => void,
  memory: Lease,
): GraphUpdate {
  if (graph !== undefined) checkGraphParameter("graph", graph, scope);
  const iri = scope.allowed ? writableGraph(graph, scope, scope.allowed) : graph;
  const target = iri === undefined ? "DEFAULT" : `GRAPH <${iri}>`;
  const verb = action === "delete" ? "DELETE" : "INSERT";
  const data = new DataOperations(verb, iri, memory);
  const label = ownLabels(memory);
  const spell = (term: Term): string => (term.termType === "BlankNode" ? label(term.value) : spellTerm(term, scope));
  let room = LONGEST_DATA;
  let separator = "";

  function write(operation: string): void {
    emit(separator + operation);
    separator = " ; ";
  }

  return {
    add(quad): void {
      refuseOtherGraph(quad.graph, iri, scope);
      const triple: Triple = [spell(quad.subject), spell(quad.predicate), spell(quad.object)];
      room -= triple.reduce((length, term) => length + term.length, 2);
      if (room < 0)
        throw new Problem("too-large", "The body is too long once its IRIs are written out. Send it in parts.");
      const operation = data.add(triple);
      if (operation) write(operation);
    },
    async end(): Promise<string> {
      if (action === "drop") return `DROP SILENT ${target}`;
      const { prologue, operations } = data.end();
      for (const operation of operations) {
        if (separator) await memory.pause();
        write(operation);
      }
      if (!separator) write(`${verb} DATA { }`);
      return action === "replace" ? `${prologue}CLEAR SILENT ${target} ; ` : prologue;
    },
  };
}

function refuseOtherGraph({ termType, value }: Term, target: string | undefined, { allowed }: Scope): void {
  if (termType === "DefaultGraph" || (target !== undefined && (allowed?.readable(value) ?? value) === target)) return;
  const detail = `The body puts triples in <${excerpt(value)}>, which the URL does not name. Send one graph a request.`;
  throw new Problem("bad-request", detail);
}

/** Blank nodes get labels of our own, since other syntaxes allow labels that SPARQL does not. */
function ownLabels(memory: Lease): (theirs: string) => string {
  const labels = new Map<string, string>();
  return (theirs) => {
    const known = labels.get(theirs);
    if (known) return known;
    const ours = `_:b${labels.size}`;
    labels.set(theirs, ours);
    // Here, and again among the stand-ins.
    memory.add(3 * OBJECT + weightOfText(theirs));
    return ours;
  };
}

function spellTerm(term: Term, scope: Scope): string {
  if (term.termType === "NamedNode") {
    refuseVendorIri(term.value, scope);
    return spellIri(term.value);
  }
  if (term.termType !== "Literal" || term.direction) {
    throw new Problem("bad-request", "SPARQL 1.1 cannot carry triple terms or text directions. Send RDF 1.1.");
  }
  const datatype = term.datatype.value;
  refuseVendorIri(datatype, scope);
  return spellLiteral(term.value, {
    language: term.language,
    datatype: datatype === `${XSD}string` ? undefined : datatype,
  });
}
