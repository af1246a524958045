// The actions of a hook or a watch, planned from a payload.
import { valueAt } from "../../model/json-pointer.ts";
import type { Action, NotifyAction, PurgeTarget, QueryAction } from "../../model/manifest.ts";
import type { Plan } from "../../model/plan.ts";
import { badParameter } from "../../model/problem.ts";
import type { StoredQuery } from "../../model/stored-query.ts";
import { named, type Services } from "../execution/services.ts";
import { planStoredQuery, queryPath } from "../planning/stored-query.ts";
import { parametersThatNarrowADelete } from "../planning/widening.ts";
import { type Notification, receiverOf } from "./notify.ts";

/** An action, ready to be done. */
export type Step = { target: string; identity: string } & (
  | { action: "purge"; purge: PurgeTarget }
  | { action: "run"; plan: Plan }
  | { action: "warm"; plans: Plan[] }
  | { action: "notify"; receiver: NotifyAction; event: Notification }
);

/** What sets the actions off. */
interface Occasion {
  /** What `notify` tells. */
  event: Notification;
  readPayload(): unknown;
  /** The paths at which the gateway is mounted. */
  bases: string[];
}

/** Plans every action before any is done, so that a payload that does not fit changes nothing. */
export function stepsOf(actions: Action[], { event, readPayload, bases }: Occasion, services: Services): Step[] {
  const isRead = actions.some((action) => "with" in action && Object.keys(action.with).length > 0);
  const payload = isRead ? readPayload() : undefined;
  const occurrences = new Map<string, number>();

  return actions.map((action) => {
    const target = targetOf(action);
    // Not its index, which a deploy between two deliveries may give to another action.
    const name = `${action.kind} ${action.kind === "notify" ? action.url : target}`;
    occurrences.set(name, (occurrences.get(name) ?? 0) + 1);
    const identity = `${name} ${occurrences.get(name)}`;
    if (action.kind === "purge") return { action: "purge", target, identity, purge: action.target };
    if (action.kind === "notify") return { action: "notify", target, identity, receiver: action, event };
    if (action.kind === "run") return { action: "run", target, identity, plan: planOf(action, payload, "", services) };
    const plans = bases.map((base) => planOf(action, payload, base, services));
    // Only the links between pages differ.
    return { action: "warm", target, identity, plans: plans[0]?.output.page ? plans : plans.slice(0, 1) };
  });
}

/** The first dataset that a hook's actions name, which is what its notifications are about. */
export function datasetOf(actions: Action[]): string | undefined {
  const subjects = actions.map((action) => (action.kind === "purge" ? action.target : action));
  return subjects.find((subject) => "dataset" in subject)?.dataset;
}

function targetOf(action: Action): string {
  if (action.kind === "notify") return receiverOf(action);
  if (action.kind !== "purge") return `${action.dataset}/${action.query}`;
  return "dataset" in action.target ? action.target.dataset : `${action.target.upstream}:`;
}

function planOf(action: QueryAction, payload: unknown, base: string, { datasets, manifest }: Services): Plan {
  const { dataset, upstream, queries } = named(datasets, action.dataset);
  const values = Object.entries(action.with).map(([name, pointer]): [string, unknown] => [
    name,
    valueAt(pointer, payload),
  ]);
  const query = named(queries, action.query);
  if (action.kind === "run") refuseGaps(query, values, action);
  const call = { values, path: queryPath(base, action.dataset, action.query) };
  return planStoredQuery(query, { dataset, upstream, limits: manifest.limits }, call);
}

/** An optional parameter without a value stays a variable, which matches everything. */
function refuseGaps(query: StoredQuery, values: [string, unknown][], action: QueryAction): void {
  for (const [name, value] of values) {
    const isGap = (value ?? query.parameters.find((parameter) => parameter.name === name)?.default) === undefined;
    if (!isGap || !parametersThatNarrowADelete(query).has(name)) continue;
    const gap = `The payload has no value at ${action.with[name]} for "${name}".`;
    throw badParameter(name, `${gap} Without it, "${query.name}" could delete more than is meant.`);
  }
}
