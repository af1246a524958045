import { sha256Hex } from "../../model/encoding.ts";
import type { Job } from "../../model/platform.ts";
import { Problem } from "../../model/problem.ts";
import { UNSIGNED } from "../cache/memory-store.ts";
import { scheduleJob } from "../cache/schedule.ts";
import { work } from "../execution/execute.ts";
import { named, type Services } from "../execution/services.ts";
import { update } from "../execution/write.ts";
import { logFailure } from "../telemetry/log.ts";
import { detached, type Requester } from "../upstream/demand.ts";
import { writeOutcomeOf } from "../upstream/failure.ts";
import { DeliveryLog, type State } from "./delivery-log.ts";
import { notify } from "./notify.ts";
import type { Step } from "./steps.ts";

type Outcome = "done" | "skipped" | "scheduled";

/** What tells a redelivery from a new delivery. */
export interface DeliveryIds {
  /** One that the sender vouches for. Without it, every delivery is new. */
  id?: string;
  /** One that anyone could change. A new one repeats only the actions that are safe to repeat. */
  unsignedId?: string;
}

/** The most that an action takes apart from its upstream call: a secret, a purge and its own record. */
const MARGIN = 15_000;

/** Does a delivery's actions in order, and stops at the first that fails. With an `id`, each is done once. */
export async function deliver(
  steps: Step[],
  ids: DeliveryIds,
  services: Services,
  requester: Requester,
): Promise<{ action: string; target: string; outcome: Outcome }[]> {
  const report = [];
  const doubtful: string[] = [];
  for (const step of steps) {
    const outcome = await deliverStep(step, ids, services, requester);
    if (outcome === "unknown") doubtful.push(step.target);
    else report.push({ action: step.action, target: step.target, outcome });
  }
  if (doubtful.length === 0) return report;
  throw inDoubt(doubtful);
}

/** `unknown` is for an update that an earlier try may have made. */
export function deliverStep(
  step: Step,
  ids: DeliveryIds,
  services: Services,
  requester: Requester,
): Promise<Outcome | "unknown"> {
  const act = (): Promise<Outcome> => perform(step, ids, services, requester);
  return ids.id === undefined ? act() : performOnce(step, act, ids, services);
}

export function inDoubt(targets: string[]): Problem {
  const doubt = `An earlier try at ${targets.join(" and ")} may have reached the upstream, so it is not repeated.`;
  return new Problem("upstream-failed", `${doubt} Check the data by hand. The other actions are done.`);
}

/** The same for each try of one delivery. */
async function webhookIdOf({ id = crypto.randomUUID(), unsignedId }: DeliveryIds): Promise<string> {
  return `msg_${(await sha256Hex(JSON.stringify([id, unsignedId]))).slice(0, 32)}`;
}

async function perform(step: Step, ids: DeliveryIds, services: Services, requester: Requester): Promise<Outcome> {
  if (step.action === "notify") await notify(step.receiver, step.event, await webhookIdOf(ids), services.platform);
  if (step.action === "purge") await services.cache.purge(step.purge);
  if (step.action === "run") await update(step.plan, services, requester);
  if (step.action !== "warm") return "done";

  for (const plan of step.plans) {
    const job: Job = { reason: "warm", plan };
    if (!(await scheduleJob(job, services.platform))) services.platform.defer(work(job, services, detached(requester)));
  }
  return "scheduled";
}

async function performOnce(
  step: Step,
  act: () => Promise<Outcome>,
  { id, unsignedId }: DeliveryIds,
  services: Services,
): Promise<Outcome | "unknown"> {
  const logOf = async (prefix: string, ...ids: unknown[]): Promise<DeliveryLog> =>
    new DeliveryLog(services.deliveries, prefix + (await sha256Hex(JSON.stringify([...ids, step.identity]))));
  const signed = await logOf("", id);
  const log = unsignedId && step.action !== "run" ? await logOf(UNSIGNED, id, unsignedId) : signed;
  // What is done stays done if this fails: the claim then lapses, to the safe side.
  const note = (state: State | undefined, where = log): Promise<void> =>
    (state ? where.settle(state) : where.release()).catch((error) => logFailure("hook", error, services.platform));
  const upstream = step.action === "run" ? named(services.upstreams, step.plan.upstream).link.upstream : undefined;

  const earlier = await log.claim(MARGIN + (upstream?.timeout ?? 0), !upstream);
  if (earlier === "done") return "skipped";
  if (earlier && upstream) {
    await services.cache.purge({ upstream: upstream.name });
    if (earlier === "unknown") return "unknown";
    await note("done");
    return "done";
  }

  try {
    const outcome = await act();
    // A copy that comes without its unsigned id is a redelivery too.
    await Promise.all([...new Set([log, signed])].map((one) => note("done", one)));
    return outcome;
  } catch (error) {
    await note(upstream && stateAfter(error));
    throw error;
  }
}

/** Gives `undefined` for a write that surely changed nothing, which a redelivery may try again. */
function stateAfter(error: unknown): State | undefined {
  if (error instanceof Problem && error.extras.members?.written) return "unpurged";
  return writeOutcomeOf(error) === "unknown" ? "unknown" : undefined;
}
