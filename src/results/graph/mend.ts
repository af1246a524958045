// Stores hold terms that RDF does not allow, and give them back. One of those must not cost a whole answer.

import type { Quad, Term } from "@rdfjs/types";
import { DataFactory } from "n3";
import { RDF } from "../../sparql/prefixes.ts";

const NOT_IN_IRI = /[\0- <>"{}|^`\\]/g;

export const LANG_STRING = `${RDF}langString`;

/** Percent-encodes what no IRI may hold, and makes a plain text of one that should have had a language. */
export function mendQuad(quad: Quad): Quad {
  const { subject, predicate, object, graph } = quad;
  if (!(isOdd(subject) || isOdd(predicate) || isOdd(object) || isOdd(graph))) return quad;
  return DataFactory.quad(mend(subject), mend(predicate), mend(object), mend(graph));
}

function isOdd(term: Term): boolean {
  if (term.termType !== "Literal") return term.termType === "NamedNode" && term.value.search(NOT_IN_IRI) >= 0;
  return !term.language && (term.datatype.value === LANG_STRING || isOdd(term.datatype));
}

function mend<Kind extends Term>(term: Kind): Kind {
  if (term.termType === "NamedNode")
    return DataFactory.namedNode(term.value.replace(NOT_IN_IRI, encodeURIComponent)) as Term as Kind;
  if (term.termType !== "Literal" || term.language) return term;
  const datatype = term.datatype.value === LANG_STRING ? undefined : mend(term.datatype);
  return DataFactory.literal(term.value, datatype) as Term as Kind;
}
