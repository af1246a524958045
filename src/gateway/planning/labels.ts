// The SPARQL that finds labels. The gateway chooses among them, unless the store must sort by its choice.

import type { Label, Statement } from "../../model/plan.ts";
import type { Token } from "../../model/token.ts";
import { CANDIDATE } from "../../results/table/labels.ts";
import { spellIri, spellLiteral } from "../../sparql/terms.ts";
import { copyOf, sparql, term } from "../../sparql/write/compose.ts";
import { narrow } from "../../sparql/write/narrow.ts";
import { enclose, NO_LIMIT, type Select, subquery } from "../../sparql/write/select.ts";

const CANDIDATE_VARIABLES = CANDIDATE.map((name) => `?${name}`);

/** Where the IRIs go in the text of `lookUp`. */
const NO_SUBJECTS = "VALUES ?___subject { }";

const NOTHING = sparql`<urn:laces-gateway:unbound>`;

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

/** Each row, and a copy of it for each candidate of its blank nodes. Only in one result can the two be matched. */
export function withCandidates(rows: Select, labels: Label[]): Select {
  const { variables, where, order } = enclose(rows, "?___place");
  const columns = [...new Set(labels.map(({ of }) => of))];
  // Copy 0 is the row itself. With VALUES for the numbers, Virtuoso would cut the page from the copies.
  const numbers = columns.flatMap((_, index) => sparql`UNION { BIND(${term(index + 1)} AS ?___copy) }`);
  const node = columns.reduceRight(
    (otherwise, column, index) => sparql`IF(?___copy = ${term(index + 1)}, ${term(`?${column}`)}, ${otherwise})`,
    NOTHING,
  );
  const copies = sparql`
    { BIND(0 AS ?___copy) } ${numbers} BIND(${node} AS ?___node) FILTER(?___copy = 0 || isBlank(?___node))`;
  const found = sparql`${candidates(labels, sparql`?___node`)} BIND(?___node AS ?___subject)`;
  return {
    variables: [...variables, ...CANDIDATE_VARIABLES],
    // Without a LIMIT around the rows, Virtuoso 7.2.5 merges them with what follows, and loses values of OPTIONALs.
    where: sparql`{ { SELECT * WHERE { ${where} } LIMIT ${term(NO_LIMIT)} } ${copies} } OPTIONAL { ${found} } FILTER(?___copy = 0 || BOUND(?___text))`,
    order,
  };
}

/** What to add to the rows of `select`, so that `name` holds the text of the label that the gateway would choose. */
export function chosenLabel(name: string, label: Label, ranges: string[], select: Select): Token[] {
  const [text, subject, column] = [term(name), term(`${name}_of`), term(`?${label.of}`)];
  const language = rank(ranges.map(inRange));
  const property = rank(label.properties.map((iri) => sparql`?___property = ${term(spellIri(iri))}`));
  // Without its own LIMIT, since a store need not cut the same rows twice.
  const unsliced = { ...select, order: [], limit: undefined, offset: undefined };
  const rows = copyOf(subquery(narrow(unsliced, [`?${label.of}`])), name.slice(1));
  return sparql`
    ${orNothing(label.of, subject)}
    OPTIONAL {
      SELECT (?___subject AS ${subject})
        (SUBSTR(MIN(CONCAT(${language}, ${property}, STR(?___text))), ${term(2 * DIGITS + 1)}) AS ${text})
      WHERE {
        { SELECT DISTINCT (${column} AS ?___subject) WHERE { ${rows} FILTER(BOUND(${column})) } }
        ${candidates([label])}
      }
      GROUP BY ?___subject
    }`;
}

/** Binds `name` to a column's value for a join, in which an unbound variable would match everything. */
export function orNothing(column: string, name: Token[]): Token[] {
  return sparql`BIND(COALESCE(${term(`?${column}`)}, ${NOTHING}) AS ${name})`;
}

function candidates(labels: Label[], subject = sparql`?___subject`): Token[] {
  const properties = [...new Set(labels.flatMap((label) => label.properties))];
  const list = properties.flatMap((iri) => sparql`, ${term(spellIri(iri))}`).slice(1);
  return sparql`${subject} ?___property ?___text FILTER(?___property IN (${list}) && isLiteral(?___text))`;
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
