// The SPARQL that finds labels. The gateway chooses among them, unless the store must sort by its choice.

import type { Label, Statement } from "../../model/plan.ts";
import type { Token } from "../../model/token.ts";
import { CANDIDATE } from "../../results/table/labels.ts";
import { spellIri, spellLiteral } from "../../sparql/terms.ts";
import { copyOf, sparql, term } from "../../sparql/write/compose.ts";
import { enclose, type Select } from "../../sparql/write/select.ts";

const CANDIDATE_VARIABLES = CANDIDATE.map((name) => `?${name}`);

/** Where the IRIs go in the text of `lookUp`. */
const NO_SUBJECTS = "VALUES ?___subject { }";

/** Stands for an unbound variable in a join, where that would match everything. */
export const NOTHING = term("<urn:laces-gateway:unbound>");

/** A rank has this many digits, so that it sorts as text. */
const DIGITS = 4;

/** The candidates of IRIs that are yet to be filled in. */
export function lookUp(labels: Label[]): Select {
  return { variables: CANDIDATE_VARIABLES, where: sparql`VALUES ?___subject { } ${candidates(labels)}`, order: [] };
}

/** `statement` is from `lookUp`. */
export function withSubjects(statement: Statement, iris: string[]): Statement {
  const values = `VALUES ?___subject { ${iris.map(spellIri).join(" ")} }`;
  return { ...statement, text: statement.text.replace(NO_SUBJECTS, () => values) };
}

/** The rows, and among them the candidates for their labels. Only so can a blank node be matched with its own. */
export function withCandidates(rows: Select, labels: Label[]): Select {
  const { variables, where, order } = enclose(rows, "?___place");
  const columns = [...new Set(labels.map(({ of }) => of))];
  const branches = columns.flatMap(
    (of, index) => sparql`UNION { ${subjects(of, copyOf(where, `c${index}`))} ${candidates(labels)} }`,
  );
  return { variables: [...variables, ...CANDIDATE_VARIABLES], where: sparql`{ ${where} } ${branches}`, order };
}

/** What to add to the pattern `rows`, so that `name` holds the text of the label that the gateway would choose. */
export function chosenLabel(name: string, label: Label, ranges: string[], rows: Token[]): Token[] {
  const [text, subject] = [term(name), term(`${name}_of`)];
  const language = rank(ranges.map(inRange));
  const property = rank(label.properties.map((iri) => sparql`?___property = ${term(spellIri(iri))}`));
  return sparql`
    BIND(COALESCE(${term(`?${label.of}`)}, ${NOTHING}) AS ${subject})
    OPTIONAL {
      SELECT (?___subject AS ${subject})
        (SUBSTR(MIN(CONCAT(${language}, ${property}, STR(?___text))), ${term(2 * DIGITS + 1)}) AS ${text})
      WHERE { ${subjects(label.of, copyOf(rows, name.slice(1)))} ${candidates([label])} }
      GROUP BY ?___subject
    }`;
}

function subjects(column: string, rows: Token[]): Token[] {
  const variable = term(`?${column}`);
  return sparql`{ SELECT DISTINCT (${variable} AS ?___subject) WHERE { ${rows} FILTER(BOUND(${variable})) } }`;
}

function candidates(labels: Label[]): Token[] {
  const properties = [...new Set(labels.flatMap((label) => label.properties))];
  const list = properties.flatMap((iri) => sparql`, ${term(spellIri(iri))}`).slice(1);
  return sparql`?___subject ?___property ?___text FILTER(?___property IN (${list}) && isLiteral(?___text))`;
}

function inRange(range: string): Token[] {
  const tag = term(spellLiteral(range.replace("*", "")));
  return range.endsWith("*")
    ? sparql`STRSTARTS(LCASE(LANG(?___text)), ${tag})`
    : sparql`LCASE(LANG(?___text)) = ${tag}`;
}

/** The index of the first condition that holds, or else their number. */
function rank(conditions: Token[][]): Token[] {
  const digits = (index: number): Token[] => term(`"${String(index).padStart(DIGITS, "0")}"`);
  return conditions.reduceRight(
    (otherwise, condition, index) => sparql`IF(${condition}, ${digits(index)}, ${otherwise})`,
    digits(conditions.length),
  );
}
