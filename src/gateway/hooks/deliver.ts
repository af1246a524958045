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
  { id, unsignedId }: DeliveryIds,
  services: Services,
  requester: Requester,
): Promise<{ action: string; target: string; outcome: Outcome }[]> {
  const report = [];
  const inDoubt: string[] = [];
  for (const step of steps) {
    const act = (): Promise<Outcome> => perform(step, services, requester);
    const outcome = await (id === undefined ? act() : performOnce(step, act, { id, unsignedId }, services));
    if (outcome === "unknown") inDoubt.push(step.target);
    else report.push({ action: step.action, target: step.target, outcome });
  }
  if (inDoubt.length === 0) return report;
  const doubt = `An earlier try at ${inDoubt.join(" and ")} may have reached the upstream, so it is not repeated.`;
  throw new Problem("upstream-failed", `${doubt} Check the data by hand. The other actions are done.`);
}

async function perform(step: Step, services: Services, requester: Requester): Promise<Outcome> {
  if (step.action === "purge") await services.cache.purge(step.purge);
  if (step.action === "run") await update(step.plan, services, requester);
  if (step.action !== "warm") return "done";

  const job: Job = { reason: "warm", plan: step.plan };
  if (!(await scheduleJob(job, services.platform))) services.platform.defer(work(job, services, detached(requester)));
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
