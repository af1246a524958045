// Labels for rows that came from ad hoc SPARQL, found and chosen as the gateway does it for a stored query.
import { lookUp, withSubjects } from "../../gateway/planning/labels.ts";
import type { Pair } from "../../model/plan.ts";
import { atLeast } from "../../model/roles.ts";
import { CANDIDATE, ChosenLabels } from "../../results/table/labels.ts";
import { literal, resource, type Term } from "../../results/table/table.ts";
import { languageRanges } from "../../sparql/languages.ts";
import { USUAL_LABEL_PROPERTIES } from "../../sparql/prefixes.ts";
import { isIri, spellIri } from "../../sparql/terms.ts";
import { spell } from "../../sparql/tokens.ts";
import { writeSelect } from "../../sparql/write/select.ts";
import { type Dataset, pathOf, select, send, sparqlCall } from "../common/api.ts";
import { rowsOf } from "../common/bindings.ts";
import { Iri, Tagged, textOf } from "../common/values.ts";

type Row = Record<string, unknown>;

export interface Labeller {
  /** Adds a column for each entry of `labels`, with the label of the column that it names. */
  label(rows: Row[], labels: Record<string, string>): Promise<Row[]>;
  /** The label among the statements about one thing. */
  among(statements: { property: string; value: unknown }[]): string | undefined;
}

const SUBJECTS_AT_ONCE = 500;
/** An upstream that takes its queries in the URL refuses many at once, and takes this few. */
const FEW_SUBJECTS = 40;
const LABELS_SAMPLED = 5000;
const CLASSES_SAMPLED = 4;

export function labellerFor(dataset: Dataset, language: string | null, version: Pair[]): Labeller {
  const labels = [{ column: "label", of: "id", properties: dataset.labelProperties ?? USUAL_LABEL_PROPERTIES }];
  const asked = (language ? language.split(",") : navigator.languages).map((tag) => tag.toLowerCase());
  const chosen = new ChosenLabels(labels, languageRanges(asked, dataset.languages));
  const statement = { form: "select" as const, endpoint: "", graphs: [], text: spell(writeSelect(lookUp(labels))) };
  const lookups = new Map<string, Promise<void>>();

  const consider = (iri: string, property: string, text: unknown): void =>
    void (text instanceof Iri || chosen.consider(resource("uri", iri), property, termOf(text)));
  const labelOf = (iri: string): string | undefined => chosen.of(resource("uri", iri))[0]?.value;

  async function fetchCandidates(iris: string[]): Promise<void> {
    const response = await send(sparqlCall(dataset, withSubjects(statement, iris).text, version));
    for (const row of rowsOf(await response.json())) {
      const [subject, property, text] = CANDIDATE.map((name) => row[name]);
      consider(textOf(subject), textOf(property), text);
    }
  }

  /** A label is a nicety, so a row is shown without one if the look-up fails. */
  async function lookUpAll(iris: string[]): Promise<void> {
    const failed = await fetchCandidates(iris).then(
      () => false,
      () => true,
    );
    if (!failed || iris.length <= FEW_SUBJECTS) return;
    while (iris.length > 0) await lookUpAll(iris.splice(0, FEW_SUBJECTS));
  }

  async function learn(iris: string[]): Promise<void> {
    const unknown = [...new Set(iris)].filter((iri) => isIri(iri) && !lookups.has(iri));
    while (unknown.length > 0) {
      const batch = unknown.splice(0, SUBJECTS_AT_ONCE);
      const lookup = lookUpAll([...batch]);
      for (const iri of batch) lookups.set(iri, lookup);
    }
    await Promise.all(iris.map((iri) => lookups.get(iri)));
  }

  return {
    async label(rows, columns) {
      const irisIn = (row: Row): Pair[] =>
        Object.entries(columns).flatMap(([column, of]): Pair[] =>
          row[of] instanceof Iri ? [[column, row[of].text]] : [],
        );
      await learn(rows.flatMap(irisIn).map(([, iri]) => iri));
      return rows.map((row) => ({
        ...row,
        ...Object.fromEntries(irisIn(row).map(([column, iri]) => [column, labelOf(iri)])),
      }));
    },
    among(statements) {
      const own = new ChosenLabels(labels, languageRanges(asked, dataset.languages));
      const subject = resource("bnode", "");
      for (const { property, value } of statements)
        if (!(value instanceof Iri)) own.consider(subject, property, termOf(value));
      return own.of(subject)[0]?.value;
    },
  };
}

/** Those that the dataset offers, or else those that some of its labels are in. */
export async function languagesOf(dataset: Dataset): Promise<string[]> {
  if (dataset.languages) return dataset.languages;
  const sampling = atLeast(dataset.role, "viewer") ? sampleLabels(dataset) : sampleStoredLabels(dataset);
  const tags = await sampling.catch(() => []);
  return [...new Set(tags.filter(Boolean).map((tag) => tag.toLowerCase()))].sort();
}

async function sampleLabels(dataset: Dataset): Promise<string[]> {
  const path = (dataset.labelProperties ?? USUAL_LABEL_PROPERTIES).map(spellIri).join("|");
  const query = `SELECT DISTINCT (LANG(?label) AS ?tag) { SELECT ?label { [] ${path} ?label } LIMIT ${LABELS_SAMPLED} }`;
  return (await select<{ tag: string }>(dataset, query)).map(({ tag }) => tag);
}

/** A guest gets chosen labels, and all of them only among the statements about one thing. */
async function sampleStoredLabels({ name }: Dataset): Promise<string[]> {
  async function rows(query: string, parameters: Pair[]): Promise<Row[]> {
    const path = pathOf("datasets", name, "queries", "browse", query);
    return rowsOf(await (await send({ method: "GET", path, parameters: [...parameters, ["format", "json"]] })).json());
  }
  const classes = (await rows("classes", [])).filter(({ label }) => label instanceof Tagged).slice(0, CLASSES_SAMPLED);
  const statements = await Promise.all(classes.map(({ id }) => rows("resource", [["id", textOf(id)]])));
  return statements.flat().map(({ value }) => (value instanceof Tagged ? value.language : ""));
}

function termOf(value: unknown): Term {
  return literal(textOf(value), value instanceof Tagged ? value.language : undefined);
}
