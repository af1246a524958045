import type { Quad, Term } from "@rdfjs/types";
import type { Statement } from "../../model/plan.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import { refuseVendorIri } from "../guard/functions.ts";
import { checkGraphParameter, orDefault, readableGraph, stateInFull, writableGraph } from "../guard/graphs.ts";
import type { Scope } from "../guard/scope.ts";
import { stateGraphs } from "../guard/stating.ts";
import { COMMON_PREFIXES } from "../prefixes.ts";
import { spellIri, spellLiteral } from "../terms.ts";
import { deleteTriples, insertTriples, type Triple } from "./data-operations.ts";

// The Graph Store Protocol's operations, as the SPARQL that its §5 gives for each.

type Action = "replace" | "insert" | "delete" | "drop";

/** A short body can use one long prefix very often. */
const LONGEST_DATA = 40_000_000;

const XSD_STRING = `${COMMON_PREFIXES.xsd}string`;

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

export function writeGraphStatement(action: Action, graph: string | undefined, quads: Quad[], scope: Scope): Statement {
  if (graph !== undefined) checkGraphParameter("graph", graph, scope);
  const iri = scope.allowed ? writableGraph(graph, scope, scope.allowed) : graph;
  const target = iri === undefined ? "DEFAULT" : `GRAPH <${iri}>`;
  const [verb, write] = action === "delete" ? ["DELETE", deleteTriples] : ["INSERT", insertTriples];
  const { prologue, operations } = write(spellTriples(quads, iri, scope), iri);
  const change = operations.join(" ; ") || `${verb} DATA { }`;
  const text = {
    insert: change,
    delete: change,
    replace: `CLEAR SILENT ${target} ; ${change}`,
    drop: `DROP SILENT ${target}`,
  }[action];
  return { form: "update", endpoint: scope.endpoint, text: prologue + text, graphs: [] };
}

function spellTriples(quads: Quad[], graph: string | undefined, scope: Scope): Triple[] {
  const labels = new Map<string, string>();
  const spell = (term: Term): string => spellTerm(term, labels, scope);
  let room = LONGEST_DATA;
  return quads.map((quad) => {
    refuseOtherGraph(quad.graph, graph, scope);
    const triple: Triple = [spell(quad.subject), spell(quad.predicate), spell(quad.object)];
    room -= triple.join(" ").length;
    if (room >= 0) return triple;
    throw new Problem("too-large", "The body is too long once its IRIs are written out. Send it in parts.");
  });
}

function refuseOtherGraph({ termType, value }: Term, target: string | undefined, { allowed }: Scope): void {
  if (termType === "DefaultGraph" || (target !== undefined && (allowed?.readable(value) ?? value) === target)) return;
  const detail = `The body puts triples in <${excerpt(value)}>, which the URL does not name. Send one graph a request.`;
  throw new Problem("bad-request", detail);
}

/** Blank nodes get labels of our own, since other syntaxes allow labels that SPARQL does not. */
function spellTerm(term: Term, labels: Map<string, string>, scope: Scope): string {
  if (term.termType === "NamedNode") {
    refuseVendorIri(term.value, scope);
    return spellIri(term.value);
  }
  if (term.termType === "BlankNode") {
    const label = labels.get(term.value) ?? `_:b${labels.size}`;
    labels.set(term.value, label);
    return label;
  }
  if (term.termType !== "Literal" || term.direction) {
    throw new Problem("bad-request", "SPARQL 1.1 cannot carry triple terms or text directions. Send RDF 1.1.");
  }
  const datatype = term.datatype.value;
  refuseVendorIri(datatype, scope);
  return spellLiteral(term.value, {
    language: term.language,
    datatype: datatype === XSD_STRING ? undefined : datatype,
  });
}
