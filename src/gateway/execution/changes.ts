// Runs a query on two versions, and compares the results as a caller would get them.
import type { Lease } from "../../memory/budget.ts";
import type { Comparison, ObjectShape, Output, Plan, Result, Shape } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import { compare } from "../../results/changes/compare.ts";
import { textOf } from "../../results/changes/items.ts";
import { holdsLabel, VERSIONED_IRIS } from "../../results/changes/versioned-iris.ts";
import { writeChanges } from "../../results/changes/write.ts";
import type { Services } from "./services.ts";

type Fetch = (plan: Plan) => Promise<Result>;

export async function fetchChanges(
  plan: Plan,
  comparison: Comparison,
  fetch: Fetch,
  services: Services,
  caller?: string,
): Promise<Result> {
  const mark = crypto.randomUUID().replaceAll("-", "").slice(0, 12);
  const { output, key } = withKey(comparison, mark);
  const memory = services.budget.lease("result", caller);
  memory.advice = "Compare fewer rows or columns. If the IRIs hold the version's label, every row differs.";
  try {
    // One after the other, so that only one is ever unpacked.
    const before = await fetchWhole({ ...plan, ...comparison.since, output }, fetch, memory);
    const after = await fetchWhole({ ...plan, output }, fetch, memory);
    const changes = await compare(before, after, { key, mark }, memory);
    const { transform } = comparison.rows;
    const columns = transform
      ? fieldsOf(transform)
      : [...new Set([...(await columnsOf(after)), ...(await columnsOf(before))])];
    const warning = holdsLabel(changes, comparison.label) ? VERSIONED_IRIS : undefined;
    return await writeChanges({ changes, columns, warning }, plan.output, services.resultLimits, memory);
  } finally {
    memory.close();
  }
}

/** Rows that a cap cut off would look as if they had been added or removed. */
export async function fetchWhole(plan: Plan, fetch: Fetch, memory: Lease): Promise<Result> {
  const result = await fetch(plan);
  if (result.maxRows !== undefined) {
    const detail = `The upstream "${plan.upstream}" cut a result off at ${result.maxRows} rows, so it cannot be compared. Ask for less.`;
    throw new Problem("upstream-incomplete", detail);
  }
  await memory.reserve(memory.ofBuffer(result.bytes.length));
  return result;
}

/** An object need not show the columns that it is matched on, so they become members of their own. */
function withKey({ rows, key }: Comparison, mark: string): { output: Output; key: string[] } {
  const output = { ...rows, blankPrefix: mark };
  if (rows.transform?.kind !== "object") return { output, key };
  const { anchor, fields } = rows.transform;
  const hidden: ObjectShape["fields"] = (anchor === undefined ? key : [anchor]).map((column) => [
    mark + column,
    { kind: "column", column, list: false },
  ]);
  return {
    output: { ...output, transform: { ...rows.transform, fields: [...fields, ...hidden] } },
    key: hidden.map(([name]) => name),
  };
}

function fieldsOf(shape: Shape): string[] {
  return shape.kind === "object" ? shape.fields.map(([name]) => name) : [];
}

/** A flat result begins with them. */
async function columnsOf(result: Result): Promise<string[]> {
  let head = "";
  for await (const text of textOf(result)) {
    head += text;
    const end = head.indexOf(',"rows":[');
    if (end >= 0) return JSON.parse(`${head.slice(0, end)}}`).columns;
  }
  return [];
}
