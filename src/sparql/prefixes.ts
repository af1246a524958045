import { isIri } from "./terms.ts";

/** The prefixes that a query may use without declaring them. Its own and its dataset's take precedence. */
export const COMMON_PREFIXES: Readonly<Record<string, string>> = {
  dash: "http://datashapes.org/dash#",
  dc: "http://purl.org/dc/elements/1.1/",
  dcat: "http://www.w3.org/ns/dcat#",
  dct: "http://purl.org/dc/terms/",
  dcterms: "http://purl.org/dc/terms/",
  fn: "http://www.w3.org/2005/xpath-functions#",
  foaf: "http://xmlns.com/foaf/0.1/",
  geo: "http://www.opengis.net/ont/geosparql#",
  geof: "http://www.opengis.net/def/function/geosparql/",
  owl: "http://www.w3.org/2002/07/owl#",
  prov: "http://www.w3.org/ns/prov#",
  qudt: "http://qudt.org/schema/qudt/",
  rdf: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
  rdfs: "http://www.w3.org/2000/01/rdf-schema#",
  sh: "http://www.w3.org/ns/shacl#",
  skos: "http://www.w3.org/2004/02/skos/core#",
  skosxl: "http://www.w3.org/2008/05/skos-xl#",
  void: "http://rdfs.org/ns/void#",
  xsd: "http://www.w3.org/2001/XMLSchema#",
};

export const RDF = COMMON_PREFIXES.rdf as string;
export const XSD = COMMON_PREFIXES.xsd as string;

/** Sets of prefixes, the one that takes precedence first. */
export type PrefixSets = Record<string, string>[];

export function namespaceOf(prefix: string, prefixes: PrefixSets): string | undefined {
  return prefixes.find((set) => Object.hasOwn(set, prefix))?.[prefix];
}

/** The IRI that a prefixed name stands for. Any other text stays as it is. */
export function expand(text: string, prefixes: PrefixSets): string {
  const colon = text.indexOf(":");
  const local = text.slice(colon + 1);
  if (colon < 0 || local.startsWith("//")) return text;
  // An undeclared `geo:52.1,4.3` is an IRI (RFC 5870), where `geo:Feature` is a name.
  const namespace = namespaceOf(
    text.slice(0, colon),
    /^[a-z]/i.test(local) ? [...prefixes, COMMON_PREFIXES] : prefixes,
  );
  return namespace === undefined ? text : namespace + local;
}

/** The IRI that an author means by a text, with or without its < >. */
export function expandedIri(written: string, prefixes: PrefixSets): string | undefined {
  const text = written.trim();
  const iri = /^<.*>$/.test(text) ? text.slice(1, -1) : expand(text, prefixes);
  // Without the slashes, a name with an unknown prefix would pass for an IRI.
  return isIri(iri) && (iri !== text || /\/\/|^urn:/i.test(text)) ? iri : undefined;
}

/** Where labels are looked for, unless a dataset or a query says otherwise. */
export const USUAL_LABEL_PROPERTIES = ["skos:prefLabel", "rdfs:label", "dcterms:title", "sh:name"].map((name) =>
  expand(name, []),
);
