// Where Browse gets its rows: the project's own `browse/` queries, or for a viewer the texts that `generate` would write.
import type { Pair } from "../../model/plan.ts";
import { atLeast } from "../../model/roles.ts";
import { spellIri, spellLiteral } from "../../sparql/terms.ts";
import { type BrowseName, type BrowseQuery, browseQueries, fileOf } from "../../sparql/write/browse-queries.ts";
import { type Call, type Dataset, pathOf, send, sparqlCall, withParameters } from "../common/api.ts";
import { rowsOf } from "../common/bindings.ts";
import { linkTo } from "../common/route.ts";
import { Iri, type Naming, namingFor, Tagged } from "../common/values.ts";
import { type Labeller, labellerFor } from "./labels.ts";

export interface Item {
  id: string;
  label?: string;
}

export interface Ancestor extends Item {
  parent?: string;
}

export interface Statement {
  property: string;
  propertyLabel?: string;
  value: unknown;
  valueLabel?: string;
}

interface Page<Row> {
  rows: Row[];
  hasMore: boolean;
}

/** One query with its values. */
export interface Step {
  page<Row>(number?: number): Promise<Page<Row>>;
  /** The query as a file for the project, for a viewer. */
  file?: string;
  /** How a frontend would call it, if it is a stored query. */
  call?: Call;
}

export interface Source {
  dataset: Dataset;
  naming: Naming;
  labeller: Labeller;
  has(name: BrowseName): boolean;
  step(name: BrowseName, values?: Record<string, string>): Step;
  linkTo(values: Pair[]): string;
}

type Row = Record<string, unknown>;

/** Large enough that nearly every level of a tree is one page, and so can be sorted here. */
const PAGE_SIZE = 500;
/** The order of the others means something. */
const BY_LABEL: BrowseName[] = ["roots", "children", "instances", "properties"];
const COLLATOR = new Intl.Collator(undefined, { numeric: true });

/** `choices` are the language and the version. */
export function sourceFor(dataset: Dataset, choices: Pair[]): Source {
  const isViewer = atLeast(dataset.role, "viewer");
  const queries = browseQueries(dataset.labelProperties);
  const version = choices.filter(([name]) => name === "version");
  const labeller = labellerFor(dataset, new URLSearchParams(choices).get("label-language"), version);
  const stored = (name: BrowseName) => dataset.queries.find((query) => query.name === `browse/${name}`);

  async function adHocPage(
    { text, labels }: BrowseQuery,
    values: Record<string, string>,
    number: number,
  ): Promise<Page<Row>> {
    const slice = `LIMIT ${PAGE_SIZE + 1} OFFSET ${(number - 1) * PAGE_SIZE}`;
    const response = await send(sparqlCall(dataset, `${filled(text, values)}\n${slice}`, version));
    const rows = rowsOf(await response.json());
    return { rows: await labeller.label(rows.slice(0, PAGE_SIZE), labels), hasMore: rows.length > PAGE_SIZE };
  }

  function step(name: BrowseName, values: Record<string, string> = {}): Step {
    const own = stored(name);
    const parameters = [...Object.entries(values), ...(own?.labelled ? choices : version)];
    const call: Call | undefined = own && {
      method: "GET",
      path: pathOf("datasets", dataset.name, "queries", "browse", name),
      parameters,
    };
    async function page<Shaped>(number = 1): Promise<Page<Shaped>> {
      const { rows, hasMore } = await (call
        ? storedPage(call, own?.pageSize && number)
        : adHocPage(queries[name], values, number));
      const plain = rows.map(withPlainCells);
      if (BY_LABEL.includes(name)) plain.sort((a, b) => COLLATOR.compare(`${a.label ?? a.id}`, `${b.label ?? b.id}`));
      // A thesaurus has many loose concepts at its top, which would bury the few trees.
      if (name === "roots") plain.sort((a, b) => Number(b.hasChildren) - Number(a.hasChildren));
      return { rows: plain as Shaped[], hasMore };
    }
    return { page, call, file: isViewer ? fileOf(queries[name]) : undefined };
  }

  return {
    dataset,
    labeller,
    step,
    naming: namingFor(dataset, choices),
    has: (name) => isViewer || stored(name) !== undefined,
    linkTo: (values) => linkTo([dataset.name, "browse"], [...values, ...choices]),
  };
}

/** `number` is absent if the query's owner took its pagination away. */
async function storedPage(call: Call, number: number | undefined): Promise<Page<Row>> {
  const page = number ? { page: String(number), pageSize: String(PAGE_SIZE) } : {};
  const response = await send(withParameters(call, { format: "json", ...page }));
  return {
    rows: rowsOf(await response.json()),
    hasMore: response.headers.get("link")?.includes('rel="next"') ?? false,
  };
}

/** Each value is written as one term. */
function filled(text: string, values: Record<string, string>): string {
  return text.replace(/\?_([a-z]+)(_iri)?\b/g, (_, name, isIri) =>
    (isIri ? spellIri : spellLiteral)(values[name] ?? ""),
  );
}

/** Only a statement's `value` can be of any kind. */
function withPlainCells(row: Row): Row {
  const plain = (cell: unknown): unknown => (cell instanceof Iri || cell instanceof Tagged ? cell.text : cell);
  return Object.fromEntries(Object.entries(row).map(([name, cell]) => [name, name === "value" ? cell : plain(cell)]));
}
