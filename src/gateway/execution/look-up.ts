// Runs a plan whose answer takes more than one query: its rows, their labels, and the total.

import type { Lease } from "../../memory/budget.ts";
import { OBJECT, weightOfText } from "../../memory/weights.ts";
import type { Label, LabelLookup, Output, Plan, Result, Statement } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import { normalise } from "../../results/normalise.ts";
import { answerOf, readRows } from "../../results/read-rows.ts";
import { CANDIDATE, ChosenLabels } from "../../results/table/labels.ts";
import { keyOf } from "../../results/table/table.ts";
import { isIri } from "../../sparql/terms.ts";
import { withSubjects } from "../planning/labels.ts";
import type { Party } from "../resilience/party.ts";
import type { Demand, Requester } from "../upstream/demand.ts";
import { named, type Services } from "./services.ts";

/** Sends one plan's statement, past the cache. */
type Send = (plan: Plan, demand: Demand) => Promise<Result>;

/** Virtuoso takes 4,094 values in a list. */
const MOST_SUBJECTS = 1000;
/** In a URL a query takes up to three times its length, and servers take about 8 kB there. */
const LONGEST_IN_URL = 3000;

const TERMS: Output = { format: "json" };

/**
 * The rows are held as an answer is, compressed, while their labels are looked up. So no call to the upstream waits for
 * another, and a large download takes little more memory than its labels do.
 */
export async function fetchWithLookups(plan: Plan, send: Send, services: Services, demand: Demand): Promise<Result> {
  const { lookups, ...plain } = plan;
  const select = (statement: Statement): Promise<Result> => send({ ...plain, statement, output: TERMS }, demand);
  // A count that still waits for its turn is not sent once the rows have failed.
  const over = new AbortController();
  const requester = { ...(demand.parties[0] as Party), id: demand.id, signal: over.signal };
  const { caller } = requester;
  const memory = services.budget.lease("result", caller);
  try {
    const labelled = async (): Promise<{ rows: Result; chosen?: ChosenLabels }> => {
      const rows = await select(plan.statement);
      memory.add(memory.ofBuffer(rows.bytes.length));
      if (!lookups?.labels) return { rows };
      const { queryMethod } = named(services.upstreams, plan.upstream).link.upstream;
      const longest = queryMethod === "get" ? LONGEST_IN_URL : services.manifest.limits.querySize;
      return withLabels(rows, lookups.labels, { select, memory, longest });
    };
    const [{ rows, chosen }, total] = await Promise.all([
      labelled(),
      lookups?.total && totalOf({ ...plain, statement: lookups.total }, send, services, requester),
    ]);
    const answer = {
      ...answerOf(rows),
      query: plan.statement.text,
      caller,
      total,
      through: chosen?.addTo.bind(chosen),
    };
    return await normalise(answer, "select", plan.output, services.resultLimits);
  } finally {
    over.abort();
    memory.close();
  }
}

/** An entry of its own, which all pages share. It is never stale, since a new page would keep it for longer still. */
async function totalOf(plan: Plan, send: Send, { cache }: Services, requester: Requester): Promise<number> {
  const count = { ...plan, output: TERMS, cache: { ...plan.cache, staleWhileRevalidate: 0, staleIfError: 0 } };
  const { entry } = await cache.through(count, { fetch: (demand) => send(count, demand), requester });
  let total = 0;
  await readRows(entry.result, ["___total"], ([term]) => {
    total = Number(term?.value);
  });
  if (Number.isSafeInteger(total)) return total;
  throw new Problem("upstream-invalid", "The upstream's count is not a number.");
}

interface Means {
  select(statement: Statement): Promise<Result>;
  memory: Lease;
  /** How many characters a query may have. */
  longest: number;
}

async function withLabels(
  first: Result,
  { labels, ranges, byIri, withRows }: LabelLookup,
  { select, memory, longest }: Means,
): Promise<{ rows: Result; chosen: ChosenLabels }> {
  const chosen = new ChosenLabels(labels, ranges);
  const consider = (candidates: Result): Promise<void> =>
    readRows(candidates, CANDIDATE, ([subject, property, text]) => {
      if (subject && property && text) memory.add(chosen.consider(subject, property.value, text));
    });

  let rows = first;
  const subjects = await subjectsIn(first, labels, memory);
  if (subjects.hasBlank && withRows) {
    const again = await select(withRows);
    memory.add(memory.ofBuffer(again.bytes.length));
    // A label never changes a row. If a row cap, a write or a fault of the store did, the blank nodes go without.
    if (again.maxRows === undefined && first.maxRows === undefined && (await haveSameRows(first, again, memory))) {
      rows = again;
      await consider(again);
    }
  }

  const lookUp = async (iris: string[]): Promise<void> => {
    const candidates = await select(withSubjects(byIri, iris));
    if (candidates.maxRows === undefined) return consider(candidates);
    if (iris.length === 1) throw capped();
    await lookUp(iris.splice(iris.length >> 1));
    await lookUp(iris);
  };
  for (const batch of batchesOf(subjects.iris, longest - byIri.text.length)) await lookUp(batch);
  return { rows, chosen };
}

async function subjectsIn(
  rows: Result,
  labels: Label[],
  memory: Lease,
): Promise<{ iris: Set<string>; hasBlank: boolean }> {
  const found = { iris: new Set<string>(), hasBlank: false };
  await readRows(rows, [...new Set(labels.map(({ of }) => of))], (terms) => {
    for (const term of terms) {
      found.hasBlank ||= term?.type === "bnode";
      // Some stores hold IRIs that SPARQL cannot spell.
      if (term?.type !== "uri" || found.iris.has(term.value) || !isIri(term.value)) continue;
      found.iris.add(term.value);
      memory.add(OBJECT + weightOfText(term.value));
    }
  });
  return found;
}

/** In any order, and but for candidates and the names of blank nodes. */
async function haveSameRows(first: Result, again: Result, memory: Lease): Promise<boolean> {
  const surplus = new Map<string, number>();
  for (const [result, step] of [
    [first, 1],
    [again, -1],
  ] as const) {
    await readRows(
      result,
      (names) => [...CANDIDATE, ...names.filter((name) => !CANDIDATE.includes(name)).sort()],
      (row) => {
        if (row[0]) return;
        const key = row.map((term) => (term?.type === "bnode" ? "_" : keyOf(term))).join();
        if (!surplus.has(key)) memory.add(OBJECT + weightOfText(key));
        surplus.set(key, (surplus.get(key) ?? 0) + step);
      },
    );
  }
  return [...surplus.values()].every((count) => count === 0);
}

function* batchesOf(iris: Set<string>, room: number): Iterable<string[]> {
  let batch: string[] = [];
  let length = 0;
  for (const iri of iris) {
    if (batch.length === MOST_SUBJECTS || (batch.length > 0 && length + iri.length > room)) {
      yield batch;
      [batch, length] = [[], 0];
    }
    batch.push(iri);
    length += `<${iri}> `.length;
  }
  if (batch.length > 0) yield batch;
}

function capped(): Problem {
  return new Problem(
    "upstream-incomplete",
    "The labels are more rows than the upstream gives. Ask for less at a time.",
  );
}
