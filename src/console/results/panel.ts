import { type Call, Refusal, withParameters } from "../common/api.ts";
import { badge, type Child, element, fill, keepingFocus } from "../common/dom.ts";
import { failure } from "../common/failure.ts";
import { ask, type Controls, type Shown, showAnswer } from "./answer.ts";
import { downloadControl } from "./download.ts";
import type { Run } from "./run.ts";
import { snippetControls } from "./snippets.ts";

interface Listeners {
  /** Gets a refusal, to show its place in the form or the editor. */
  refused(problem: Refusal["problem"]): void;
  /** Gets each call, also one for another page or order. */
  called?(call: Call): void;
}

/** The bar, a heading and ten rows, in pixels. */
const ROOM_FOR_ROWS = 440;

/** Where a call's outcome appears. */
export function resultPanel({ refused, called }: Listeners): { root: HTMLElement; run(run: Run): void } {
  const status = element("div", { className: "row facts", role: "status" });
  const filter = element("input", { type: "search", ariaLabel: "Filter rows", placeholder: "Filter rows" });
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

  async function show(run: Run): Promise<void> {
    const turn = ++runs;
    const { call, form } = run;
    called?.(call);
    root.hidden = false;
    root.ariaBusy = "true";
    fill(status, "Running…");
    const change: Controls["change"] = (parameters) => show({ ...run, call: withParameters(call, parameters) });
    const outcome = await execute(run, { filter, change }).catch((error: Error) => error);
    if (turn !== runs) return;

    root.ariaBusy = "false";
    fill(remarks);
    if (outcome instanceof Error) {
      fill(status, "Failed");
      fill(actions);
      fill(output, failure(outcome));
      if (outcome instanceof Refusal) refused(outcome.problem);
      return;
    }
    fill(status, element("strong", {}, outcome.summary), ...outcome.facts);
    const download = form !== "update" && downloadControl(run, remarks);
    fill(actions, outcome.hasRows && filter, download, ...snippetControls(call, form, remarks));
    keepingFocus(() => fill(output, outcome.content));
    reveal(root);
  }

  return {
    root,
    run(run): void {
      filter.value = "";
      show(run);
    },
  };
}

async function execute(run: Run, controls: Controls): Promise<Shown & { facts: Child[] }> {
  const started = performance.now();
  const response = await ask(run);
  const text = await response.text();
  const elapsed = element("span", {}, `${Math.round(performance.now() - started)} ms`);
  const cap = response.headers.get("x-sparql-maxrows");
  const facts = [elapsed, cacheOutcome(response), cap !== null && badge(`cut at ${cap} rows`, "warn")];
  return { facts, ...showAnswer(run, text, response.headers, controls) };
}

/** Scrolls no further than it takes to see the first rows. */
function reveal(panel: HTMLElement): void {
  const { top, height } = panel.getBoundingClientRect();
  scrollBy(0, Math.min(top, Math.max(0, top + Math.min(height, ROOM_FOR_ROWS) - innerHeight)));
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
