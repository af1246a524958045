// Looks at a dataset's live data, with stored queries of the command's own.

import { ConfigError } from "../../../compiler/faults/config-error.ts";
import { compileQuery } from "../../../compiler/queries/compile.ts";
import type { Dataset, Manifest, Upstream } from "../../../model/manifest.ts";
import type { StoredQuery } from "../../../model/stored-query.ts";
import { USUAL_LABEL_PROPERTIES } from "../../../sparql/prefixes.ts";
import { spellIri } from "../../../sparql/terms.ts";
import { browseQueries, fileOf } from "../../../sparql/write/browse-queries.ts";
import { storedCalls, truncation } from "../helpers/stored-call.ts";
import { MEMBERS, type Membership, SOURCES, SOURCES_OF, type Source } from "./patterns.ts";

/** Enough values to find those that their datatype's name does not describe, such as a 20-digit integer. */
const SAMPLES = 5000;

const COUNTS = `#+ labels: [id]
#+ columns: { members: integer }
SELECT (?_class_iri AS ?id) ?members { { SELECT (COUNT(DISTINCT ?member) AS ?members) { PATTERN } } }`;

const KINDS = `#+ labels: [property]
#+ columns: { members: integer }
SELECT ?property ?kind (COUNT(DISTINCT ?member) AS ?members) {
  PATTERN
  BIND (IF(isIRI(?value), "iri", IF(isBlank(?value), "blank", IF(LANG(?value) = "", STR(DATATYPE(?value)), "tagged"))) AS ?kind)
} GROUP BY ?property ?kind`;

const REPEATS = `SELECT DISTINCT ?property {
  SELECT ?property {
    PATTERN
    FILTER (!isBlank(?value))
    BIND (IF(isLiteral(?value), LANG(?value), "") AS ?language)
  } GROUP BY ?member ?property ?language HAVING (COUNT(DISTINCT ?value) > 1)
}`;

const VALUES = `SELECT DISTINCT ?property ?value {
  PATTERN
  FILTER (isLiteral(?value) && LANG(?value) = "" && DATATYPE(?value) != xsd:string)
} LIMIT ${SAMPLES}`;

const LANGUAGES = `SELECT ?language (COUNT(*) AS ?labels) {
  PATTERN
  BIND (LANG(?label) AS ?language)
  FILTER (isLiteral(?label) && LANG(?label) != "")
} GROUP BY ?language ORDER BY DESC(?labels) ?language`;

type Question =
  | "classes"
  | "roots"
  | "languages"
  | `count/${Membership}`
  | `${"kinds" | "repeats" | "values"}/${Membership}/${Source}`;

/** Gives the body of a question's answer. */
export type Survey = <Body>(question: Question, values?: Record<string, string>) => Promise<Body>;

export async function startSurvey(manifest: Manifest, dataset: Dataset, config: string): Promise<Survey> {
  const upstream = manifest.upstreams.find(({ name }) => name === dataset.upstream) as Upstream;
  // The questions use the common prefixes, which a dataset may give other meanings.
  const setting = { dataset: { ...dataset, prefixes: {} }, upstream, limits: manifest.limits };
  const queries = new Map<string, StoredQuery>();
  for (const [name, text] of questions(dataset)) {
    const { query, faults } = compileQuery({ name, file: name, text }, setting);
    if (!query) throw new ConfigError(faults, []);
    queries.set(name, query);
  }
  const call = await storedCalls(manifest, { ...dataset, queries: [...queries.values()] }, config);
  return async (question, values) => {
    const response = await call(queries.get(question) as StoredQuery, new URLSearchParams(values));
    const warning = /^(?:kinds|repeats)/.test(question) && truncation(response);
    if (warning) throw new Error(`${warning} The class has too many properties to describe.`);
    return response.json();
  };
}

function* questions({ labelProperties = USUAL_LABEL_PROPERTIES }: Dataset): Iterable<[name: Question, text: string]> {
  const { classes, roots } = browseQueries();
  yield ["classes", fileOf(classes)];
  yield ["roots", fileOf(roots)];
  const labelled = labelProperties.map((iri) => `{ [] ${spellIri(iri)} ?label }`).join(" UNION ");
  yield ["languages", LANGUAGES.replace("PATTERN", () => labelled)];
  for (const membership of Object.keys(MEMBERS) as Membership[]) {
    const members = `${MEMBERS[membership]("?member", "?_class_iri")} FILTER (isIRI(?member))`;
    yield [`count/${membership}`, COUNTS.replace("PATTERN", members)];
    for (const source of SOURCES_OF[membership]) {
      const pattern = `{ SELECT DISTINCT ?member { ${members} } } ${SOURCES[source]("?member", "?property", "?value")} .
        FILTER (isIRI(?property))`;
      const text = (question: string): string => question.replace("PATTERN", pattern);
      yield [`kinds/${membership}/${source}`, text(KINDS)];
      yield [`repeats/${membership}/${source}`, text(REPEATS)];
      yield [`values/${membership}/${source}`, text(VALUES)];
    }
  }
}
