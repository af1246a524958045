// Queries that show what any dataset holds. `generate` writes them into a project, and the console runs them as they are.
import { COMMON_PREFIXES, USUAL_LABEL_PROPERTIES } from "../prefixes.ts";

export interface BrowseQuery {
  summary: string;
  /** For each label's column, the column that it is a label of. */
  labels: Record<string, string>;
  pageSize: number;
  /** The rest of its header, as lines of YAML. */
  header: string[];
  /** With its prefixes. It is plain SPARQL once each `?_parameter` is replaced by a term. */
  text: string;
}

export type BrowseName =
  "classes" | "search" | "roots" | "children" | "ancestors" | "instances" | "resource" | "properties";

const ID = "id: { type: iri, required: true }";
const NODE = ["sortable: [label]", "columns:", `  ${ID}`, "  hasChildren: { type: boolean, required: true }"];

const CHILD = `{
    ?child rdfs:subClassOf|skos:broader ?id .
    FILTER (isIRI(?child) && ?child != ?id)
  }`;

export function browseQueries(labelProperties = USUAL_LABEL_PROPERTIES): Record<BrowseName, BrowseQuery> {
  return {
    classes: query(
      "What the data is made of",
      [
        "sortable: [label, instances, subclasses]",
        "columns:",
        `  ${ID}`,
        "  instances: { type: integer, required: true }",
        "  subclasses: { type: integer, required: true }",
      ],
      `# Asset data has instances of its classes. An object type library has subclasses instead.
SELECT ?id (COUNT(DISTINCT ?instance) AS ?instances) (COUNT(DISTINCT ?subclass) AS ?subclasses)
WHERE {
  { ?instance a ?id } UNION { ?subclass rdfs:subClassOf ?id }
  FILTER (isIRI(?id))
}
GROUP BY ?id
ORDER BY DESC(?instances) DESC(?subclasses) ?id`,
    ),

    search: query(
      "Things with a label that holds a text",
      ["sortable: [label]", "columns:", `  ${ID}`],
      `# ?_text is a parameter: call this as search?text=…
SELECT ?id
WHERE {
  ?id ${labelProperties.map((iri) => shortIri(iri)).join("|")} ?name .
  FILTER (isIRI(?id) && CONTAINS(LCASE(STR(?name)), LCASE(?_text)))
}
GROUP BY ?id
# A label that equals the text comes first.
ORDER BY ASC(MIN(IF(LCASE(STR(?name)) = LCASE(?_text), 0, 1))) ?id`,
    ),

    roots: query(
      "The top of the tree of classes and concepts",
      NODE,
      `SELECT ?id (COUNT(?child) > 0 AS ?hasChildren)
WHERE {
  { ?id a owl:Class } UNION { ?id a rdfs:Class } UNION { ?id a skos:Concept }
  UNION ${CHILD}
  # Only a named parent counts: an OWL restriction is a superclass too.
  OPTIONAL {
    ?id rdfs:subClassOf|skos:broader ?parent .
    FILTER (isIRI(?parent) && ?parent != ?id)
  }
  FILTER (isIRI(?id) && !BOUND(?parent))
}
GROUP BY ?id
ORDER BY ?id`,
    ),

    children: query(
      "What stands directly under a class or concept",
      NODE,
      `# ?_id_iri is the parameter "id", and takes an IRI.
SELECT ?id (COUNT(?child) > 0 AS ?hasChildren)
WHERE {
  ?id rdfs:subClassOf|skos:broader ?_id_iri .
  FILTER (isIRI(?id) && ?id != ?_id_iri)
  OPTIONAL ${CHILD}
}
GROUP BY ?id
ORDER BY ?id`,
    ),

    ancestors: query(
      "A class or concept and all that stands above it, for breadcrumbs",
      ["columns:", `  ${ID}`, "  parent: iri"],
      `# There is a row for each link, so follow "parent" from the id that you asked for. A root has none.
SELECT DISTINCT ?id ?parent
WHERE {
  # Without this, some stores give a row for an IRI that is not in the data.
  { SELECT ?link WHERE { { ?_id_iri ?link [] } UNION { [] ?link ?_id_iri } } LIMIT 1 }
  ${walk("?id", "?_id_iri (rdfs:subClassOf|skos:broader)* ?id")}
  FILTER (isIRI(?id))
  OPTIONAL {
    ?id rdfs:subClassOf|skos:broader ?parent .
    FILTER (isIRI(?parent) && ?parent != ?id)
  }
}
ORDER BY ?id ?parent`,
      { pageSize: 1000 },
    ),

    instances: query(
      "The instances of a class and of its subclasses",
      ["sortable: [label]", "columns:", `  ${ID}`],
      `SELECT DISTINCT ?id
WHERE {
  ${walk("?type", "?type rdfs:subClassOf* ?_class_iri")}
  ?id a ?type .
  FILTER (isIRI(?id))
}
ORDER BY ?id`,
    ),

    resource: query(
      "All that is said of one thing",
      ["sortable: [propertyLabel]", "columns:", "  property: { type: iri, required: true }"],
      `# A value may be an IRI, a text, a number or a blank node, so it has no type under "columns".
SELECT DISTINCT ?property ?value
WHERE {
  ?_id_iri ?property ?value .
}
ORDER BY ?property isBlank(?value) STR(?value) LANG(?value)`,
      { labels: { propertyLabel: "property", valueLabel: "value" }, pageSize: 1000 },
    ),

    properties: query(
      "The properties that SHACL shapes and OWL restrictions give a class",
      [
        "sortable: [label]",
        "columns:",
        `  ${ID}`,
        "  range: iri",
        "  min: integer",
        "  max: integer",
        "  from: { type: iri, required: true }",
      ],
      `SELECT DISTINCT ?id ?range ?min ?max ?from
WHERE {
  # The class itself, and those that it inherits from.
  ${walk("?from", "?_class_iri rdfs:subClassOf* ?from")}
  # The class is a shape, or a shape targets it, or it has a restriction.
  { ?from sh:property ?rule }
  UNION { ?shape sh:targetClass ?from ; sh:property ?rule }
  UNION { ?from rdfs:subClassOf|owl:equivalentClass ?rule }
  ?rule sh:path|owl:onProperty ?id .
  FILTER (isIRI(?id) && isIRI(?from))
  OPTIONAL {
    { ?rule sh:class|sh:datatype|owl:onClass|owl:onDataRange|owl:allValuesFrom|owl:someValuesFrom ?range }
    UNION { ?rule sh:qualifiedValueShape [ sh:class ?range ] }
    FILTER (isIRI(?range))
  }
  OPTIONAL {
    ?rule sh:minCount|sh:qualifiedMinCount|owl:minCardinality|owl:minQualifiedCardinality
      |owl:cardinality|owl:qualifiedCardinality ?min
  }
  OPTIONAL {
    ?rule sh:maxCount|sh:qualifiedMaxCount|owl:maxCardinality|owl:maxQualifiedCardinality
      |owl:cardinality|owl:qualifiedCardinality ?max
  }
}
ORDER BY ?id ?from ?range ?min ?max`,
      { pageSize: 1000 },
    ),
  };
}

function query(summary: string, header: string[], body: string, more: Partial<BrowseQuery> = {}): BrowseQuery {
  return { summary, labels: { label: "id" }, pageSize: 100, header, text: withPrefixes(body), ...more };
}

/** A path with `*`, in the form in which stores evaluate it well. Virtuoso loses rows if it may start at the other end. */
export function walk(variable: string, path: string): string {
  return `# The * takes any number of steps, or none. The LIMIT makes a store take them all before it goes on.
  { SELECT DISTINCT ${variable} WHERE { ${path} } LIMIT 1000000000 }`;
}

/** The text of a query's file. */
export function fileOf({ summary, labels, pageSize, header, text }: BrowseQuery): string {
  const lines = [
    `summary: ${summary}`,
    "labels:",
    ...Object.entries(labels).map(([column, of]) => `  ${column}: { of: ${of} }`),
    `pagination: ${pageSize}`,
    ...header,
  ];
  return `${lines.map((line) => `#+ ${line}\n`).join("")}\n${text}\n`;
}

/** An IRI with one of the `prefixes`, if one fits. */
export function shortIri(iri: string, prefixes: Readonly<Record<string, string>> = COMMON_PREFIXES): string {
  const fits = ([, namespace]: [string, string]): boolean =>
    iri.startsWith(namespace) && /^[A-Za-z][\w-]*$/.test(iri.slice(namespace.length));
  const [prefix, namespace] = Object.entries(prefixes).findLast(fits) ?? [];
  return namespace === undefined ? `<${iri}>` : `${prefix}:${iri.slice(namespace.length)}`;
}

/** A dataset may give a common prefix another meaning, so a text declares those that it uses. */
export function withPrefixes(body: string, prefixes = COMMON_PREFIXES, header = ""): string {
  const used = Object.entries(prefixes).filter(([prefix]) => new RegExp(`[\\s(|[]${prefix}:\\w`).test(header + body));
  const declarations = used.map(([prefix, namespace]) => `PREFIX ${prefix}: <${namespace}>\n`).join("");
  return declarations ? `${declarations}\n${body}` : body;
}
