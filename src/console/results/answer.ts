// Makes a run's call, and shows what came back.
import { givesGraph } from "../../results/common/formats.ts";
import { type Call, parameterOf, Refusal, send, withParameters } from "../common/api.ts";
import { rowsOf } from "../common/bindings.ts";
import { type Child, element, note } from "../common/dom.ts";
import type { Paging } from "../common/pager.ts";
import { type Column, table } from "../common/table.ts";
import { count, size } from "../common/units.ts";
import { show, withIris } from "../common/values.ts";
import { showChanges } from "./changes.ts";
import type { Run } from "./run.ts";

type Row = Record<string, unknown>;

export interface Shown {
  summary: string;
  content: Child;
  hasRows?: boolean;
}

/** What a table can ask of its panel. */
export interface Controls {
  filter: HTMLInputElement;
  change(parameters: Record<string, string | undefined>): void;
}

const LONGEST_TEXT = 200_000;

/** W3C JSON tells IRIs from text and gives languages, so the console asks for that where it can. */
export async function ask({ call, form, nested, pageSize }: Run): Promise<Response> {
  if (form === "update" || parameterOf(call, "changes-since")) return send(call);
  const format = givesGraph(form) ? "turtle" : nested ? "rows" : "json";
  const plain = withParameters(call, { format });
  if (!pageSize) return send(plain);
  return send(withParameters(plain, { "with-total": "true" })).catch((error) => {
    if (error instanceof Refusal && error.problem.parameter === "with-total") return send(plain);
    throw error;
  });
}

export function showAnswer(run: Run, text: string, headers: Headers, controls: Controls): Shown {
  const { form, call, naming } = run;
  if (form === "update") return { summary: "Updated", content: note("The update is done.") };
  if (givesGraph(form)) return { summary: `${size(new Blob([text]).size)} of Turtle`, content: excerptOf(text) };
  const body = JSON.parse(text);
  if (form === "ask") return { summary: "Answer", content: excerptOf(String(body.boolean)) };
  if (parameterOf(call, "changes-since")) return showChanges(body, naming, controls.filter);

  const rows = run.nested ? (withIris(Array.isArray(body.rows) ? body.rows : [body]) as Row[]) : rowsOf(body);
  const total = headers.has("x-total-count") ? Number(headers.get("x-total-count")) : undefined;
  const summary = count(total ?? rows.length, "row");
  if (rows.length === 0 && !total) return { summary, content: note("Nothing matches.") };

  const names: string[] = run.nested ? [...new Set(rows.flatMap(Object.keys))] : body.head.vars;
  const columns = names.map((title) => columnOf(title, run, controls));
  const paging = run.pageSize ? pagingOf(call, run.pageSize, total, headers, controls) : undefined;
  const [, minus, title] = /^(-?)([^,]+)/.exec(parameterOf(call, "sort-by") ?? "") ?? [];
  const sorted = title ? { title, descending: minus === "-" } : undefined;
  return { summary, hasRows: true, content: table(columns, rows, { paging, sorted, filter: controls.filter }) };
}

function columnOf(title: string, { naming, sortable }: Run, { change }: Controls): Column<Row> {
  const value = (row: Row): unknown => (Object.hasOwn(row, title) ? row[title] : undefined);
  const sort = (descending: boolean): void =>
    change({ "sort-by": `${descending ? "-" : ""}${title}`, page: undefined });
  return { title, value, show: (row) => show(value(row), naming), sort: sortable?.includes(title) ? sort : undefined };
}

function pagingOf(
  call: Call,
  pageSize: number,
  total: number | undefined,
  headers: Headers,
  { change }: Controls,
): Paging {
  const page = Number(parameterOf(call, "page") ?? 1);
  const pages = total === undefined ? undefined : Math.ceil(total / pageSize);
  const hasNext = pages === undefined ? headers.get("link")?.includes('rel="next"') : page < pages;
  return {
    label: pages === undefined ? `Page ${page}` : `Page ${page} of ${pages}`,
    previous: page > 1 ? () => change({ page: page === 2 ? undefined : String(page - 1) }) : undefined,
    next: hasNext ? () => change({ page: String(page + 1) }) : undefined,
  };
}

function excerptOf(text: string): HTMLElement {
  const rest = text.length > LONGEST_TEXT && "\n… Download the result to see the rest.";
  return element("pre", { tabIndex: 0 }, text.slice(0, LONGEST_TEXT), rest);
}
