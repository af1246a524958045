// Controls are the gateway's own parameters on a stored query, such as `format` and `page`.
import type { Dataset } from "../../model/manifest.ts";
import { badParameter } from "../../model/problem.ts";
import type { Parameter, StoredQuery } from "../../model/stored-query.ts";

export const LARGEST_PAGE = 10_000;

/** With the largest page size, an offset is then still exact. */
const LAST_PAGE = 1_000_000_000;

export const SEND_AGAIN = "send-again";
export const ALL_PAGES = "all-pages";
export const WITH_TOTAL = "with-total";
export const SORT_BY = "sort-by";
export const LABEL_LANGUAGE = "label-language";
export const CHANGES_SINCE = "changes-since";

interface Control extends Omit<Parameter, "required" | "list"> {
  list?: boolean;
  description: string;
  /** Why a query does not take it, if it does not. */
  refusal(query: StoredQuery, dataset: Dataset): string | false;
}

const unpaged = ({ paging }: StoredQuery): string | false => !paging && "it has no pagination";
const unversioned = (_: StoredQuery, { name, versions }: Dataset): string | false =>
  !versions && `"${name}" has no versions to choose from`;

/** The parameters that every stored query may have besides its own. Later ones take hyphenated names. */
const CONTROLS: Control[] = [
  {
    name: "format",
    type: "string",
    description: "The format of the answer. It wins over the Accept header.",
    refusal: () => false,
  },
  { name: "page", type: "integer", min: 1, max: LAST_PAGE, description: "Which page, from 1.", refusal: unpaged },
  {
    name: "pageSize",
    type: "integer",
    min: 1,
    max: LARGEST_PAGE,
    description: "The size of a page.",
    refusal: unpaged,
  },
  {
    name: SEND_AGAIN,
    type: "string",
    list: true,
    description: "In a link to a page: the parameters that did not fit in it, and must be sent again.",
    refusal: unpaged,
  },
  { name: ALL_PAGES, type: "boolean", description: "The whole result, as one page.", refusal: unpaged },
  {
    name: WITH_TOTAL,
    type: "boolean",
    description: "Also count what all pages hold together.",
    refusal: (query) => unpaged(query) || (query.dialect ? "it is not standard SPARQL" : false),
  },
  {
    name: SORT_BY,
    type: "string",
    description: 'The columns to sort the whole result by, with commas between them. A "-" before one is descending.',
    refusal: ({ sortable }) => !sortable && 'it has no "sortable" columns',
  },
  {
    name: LABEL_LANGUAGE,
    type: "string",
    description: "The languages of the labels, best first, as in en,nl. It wins over the Accept-Language header.",
    refusal: ({ labels }) => !labels && "it has no labels",
  },
  {
    name: "column",
    type: "string",
    description: "Answer with this column alone: a bare array, in place of the object that is described here.",
    refusal: ({ columns, openColumns }) => columns.length === 0 && !openColumns && "it has no columns",
  },
  { name: "download", type: "boolean", description: "Offer the answer as a file.", refusal: () => false },
  {
    name: "version",
    type: "string",
    description: "The label of a version of the dataset's publication.",
    refusal: unversioned,
  },
  {
    name: CHANGES_SINCE,
    type: "string",
    description:
      "The label of an earlier version. Answer with the rows that were `added`, `removed` or `changed` since then, in place of the object that is described here.",
    refusal: (query, dataset) => unversioned(query, dataset) || (query.form !== "select" && "it has no rows"),
  },
];

export function isReserved(name: string): boolean {
  return CONTROLS.some((control) => control.name === name);
}

/** The controls that a query takes. */
export function controlsOf(query: StoredQuery, dataset: Dataset): Parameter[] {
  const taken = query.form === "update" ? [] : CONTROLS.filter(({ refusal }) => !refusal(query, dataset));
  return taken.map(({ refusal: _, ...control }) => ({
    required: false,
    list: false,
    ...control,
    ...(control.name === "column" && !query.openColumns && { enum: query.columns }),
  }));
}

/** For a name that `controlsOf` left out. */
export function refuseControl(name: string, query: StoredQuery, dataset: Dataset): void {
  const control = CONTROLS.find((control) => control.name === name);
  if (!control) return;
  const reason = query.form === "update" ? "it is an update" : control.refusal(query, dataset);
  throw badParameter(name, `"${query.name}" takes no "${name}": ${reason}. Leave it out.`);
}
