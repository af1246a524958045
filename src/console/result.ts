import { givesGraph } from "../results/common/formats.ts";
import { Refusal, send, withParameters } from "./api.ts";
import { badge, type Child, element, fill, note } from "./dom.ts";
import { downloadControl } from "./download.ts";
import { failure } from "./failure.ts";
import type { Run } from "./run.ts";
import { snippetControls } from "./snippets.ts";
import { type Paging, table } from "./table.ts";
import { count, size } from "./units.ts";

type Row = Record<string, unknown>;

interface Rows {
  rows: Row[];
  next?: string | null;
}

interface Shown {
  summary: string;
  content: Child;
}

const LONGEST_TEXT = 200_000;

/** Where a call's outcome appears. `point` gets a refusal, to show its place in the form or the editor. */
export function resultPanel(point: (problem: Refusal["problem"]) => void): { root: HTMLElement; run(run: Run): void } {
  const status = element("div", { className: "row facts", role: "status" });
  const actions = element("div", { className: "row" });
  const output = element("div");
  const bar = element("div", { className: "bar" }, status, actions);
  const remarks = element("div", { className: "remarks", ariaLive: "polite" });
  const root = element(
    "section",
    { className: "card result", ariaLabel: "Result", hidden: true },
    bar,
    remarks,
    output,
  );
  let runs = 0;

  async function show(run: Run, page: number): Promise<void> {
    const turn = ++runs;
    const call = page > 1 ? withParameters(run.call, { page: String(page) }) : run.call;
    root.hidden = false;
    root.ariaBusy = "true";
    fill(status, "Running…");
    const outcome = await carryOut({ ...run, call }, page, (wanted) => show(run, wanted)).catch(
      (error: Error) => error,
    );
    if (turn !== runs) return;

    root.ariaBusy = "false";
    fill(remarks);
    if (outcome instanceof Error) {
      fill(status, "Failed");
      fill(actions);
      fill(output, failure(outcome));
      if (outcome instanceof Refusal) point(outcome.problem);
      return;
    }
    const focused = document.activeElement?.id;
    fill(status, element("strong", {}, outcome.summary), ...outcome.facts);
    fill(actions, run.form !== "update" && downloadControl(run, remarks), ...snippetControls(call, run.form, remarks));
    fill(output, outcome.content);
    if (focused?.endsWith("-page")) document.getElementById(focused)?.focus();
  }

  return { root, run: (run) => void show(run, 1) };
}

async function carryOut(run: Run, page: number, turnTo: (page: number) => void): Promise<Shown & { facts: Child[] }> {
  const started = performance.now();
  const { call, form } = run;
  const isGraph = form !== "update" && givesGraph(form);
  const response = await send(isGraph ? withParameters(call, { format: "turtle" }) : call);
  const blob = await response.blob();
  const elapsed = `${Math.round(performance.now() - started)} ms`;
  const text = await blob.text();

  const cap = response.headers.get("x-sparql-maxrows");
  const facts = [
    element("span", {}, elapsed),
    cacheOutcome(response),
    cap !== null && badge(`cut at ${cap} rows`, "warn"),
  ];
  if (form === "update") return { facts, summary: "Updated", content: note("The update has been carried out.") };
  if (isGraph) return { facts, summary: `${size(blob.size)} of Turtle`, content: excerptOf(text) };
  if (form === "ask") return { facts, summary: "Answer", content: excerptOf(String(JSON.parse(text).boolean)) };

  const result: Rows = JSON.parse(text);
  const paging = {
    label: `Page ${page}`,
    previous: page > 1 ? () => turnTo(page - 1) : undefined,
    next: result.next ? () => turnTo(page + 1) : undefined,
  };
  return { facts, ...showRows(result.rows, run.pageSize ? paging : undefined) };
}

function showRows(rows: Row[], paging?: Paging): Shown {
  const summary = count(rows.length, "row");
  if (rows.length === 0) return { summary, content: note("Nothing matches.") };
  // Not from `columns`, which does not describe rows that `transform` has nested.
  const names = new Set(rows.flatMap(Object.keys));
  const columns = [...names].map((title) => ({ title, value: (row: Row) => row[title] }));
  return { summary, content: table(columns, rows, paging) };
}

function excerptOf(text: string): HTMLElement {
  const rest = text.length > LONGEST_TEXT && "\n… Download the result to see the rest.";
  return element("pre", { tabIndex: 0 }, text.slice(0, LONGEST_TEXT), rest);
}

/** Reads our member of `Cache-Status` (RFC 9211), in which a negative `ttl` means stale. */
function cacheOutcome({ headers }: Response): Child {
  const ours = headers
    .get("cache-status")
    ?.split(",")
    .find((member) => member.includes("laces-gateway"));
  if (!ours) return undefined;
  if (/ttl=-/.test(ours)) return badge("stale", "warn");
  if (/; ?hit/.test(ours)) return badge("cache hit", "good");
  return badge(/fwd=bypass/.test(ours) ? "not cached" : "cache miss");
}
