// The plan for `changes-since`: the same call on two versions.
import type { Format, Plan } from "../../model/plan.ts";
import { badParameter, Problem } from "../../model/problem.ts";
import type { Arguments, StoredQuery } from "../../model/stored-query.ts";
import { chooseFormat } from "../../results/common/formats.ts";
import { ALL_PAGES, CHANGES_SINCE, WITH_TOTAL } from "./controls.ts";
import type { Wish } from "./output.ts";
import { blame } from "./template.ts";

/** They ask for a part of a result. */
const RIVALS = ["page", "pageSize", WITH_TOTAL, "column"];

export function planChanges(
  query: StoredQuery,
  given: Arguments,
  wish: Wish,
  planOf: (given: Arguments) => Plan,
): Plan {
  const rival = RIVALS.find((name) => given.has(name));
  if (rival) throw badParameter(rival, `"${CHANGES_SINCE}" compares whole results. Leave out "${rival}".`);
  const [label = ""] = given.get(CHANGES_SINCE) ?? [];
  const whole: Arguments = new Map(given).set("format", ["rows"]);
  if (query.paging) whole.set(ALL_PAGES, ["true"]);

  const plan = planOf(whole);
  let since: Plan;
  try {
    since = planOf(new Map(whole).set("version", [label]));
  } catch (error) {
    throw blame(error, CHANGES_SINCE);
  }
  const changes = {
    label,
    since: { statement: since.statement, lookups: since.lookups },
    rows: { format: "rows" as const, transform: plan.output.transform, types: plan.output.types },
    key: query.key ?? [],
  };
  return { ...plan, output: { format: formatOf(wish), download: wish.download || undefined, changes } };
}

/** Changes have one kind of JSON. */
function formatOf(wish: Wish): Format {
  const format = chooseFormat(wish, "select", "rows");
  if (format === "rows" || format === "json") return "rows";
  if (format === "csv" || format === "xlsx") return format;
  const detail = `Changes come as rows, csv or xlsx, and not as ${format}.`;
  throw wish.format === undefined ? new Problem("not-acceptable", detail) : badParameter("format", detail);
}
