import { sha256Hex } from "../../model/encoding.ts";
import type { Job } from "../../model/platform.ts";
import { Problem } from "../../model/problem.ts";
import { scheduleJob } from "../cache/schedule.ts";
import { update, work } from "../execution/execute.ts";
import { named, type Services } from "../execution/services.ts";
import { logFailure } from "../telemetry/log.ts";
import { writeOutcomeOf } from "../upstream/failure.ts";
import { DeliveryLog, type State } from "./delivery-log.ts";
import type { Step } from "./steps.ts";

type Outcome = "done" | "skipped" | "scheduled";

/** The most that an action takes apart from its upstream call: a secret, a purge and its own record. */
const MARGIN = 15_000;

/** Does a delivery's actions in order, and stops at the first that fails. With an `id`, each is done once. */
export async function deliver(
  steps: Step[],
  id: string | undefined,
  services: Services,
): Promise<{ action: string; target: string; outcome: Outcome }[]> {
  const report = [];
  const inDoubt: string[] = [];
  for (const step of steps) {
    const outcome = id === undefined ? await perform(step, services) : await performOnce(step, id, services);
    if (outcome === "unknown") inDoubt.push(step.target);
    else report.push({ action: step.action, target: step.target, outcome });
  }
  if (inDoubt.length === 0) return report;
  const doubt = `An earlier try at ${inDoubt.join(" and ")} may have reached the upstream, so it is not repeated.`;
  throw new Problem("upstream-failed", `${doubt} Check the data by hand. The other actions are done.`);
}

async function perform(step: Step, services: Services): Promise<Outcome> {
  if (step.action === "purge") await services.cache.purge(step.purge);
  if (step.action === "run") await update(step.plan, services);
  if (step.action !== "warm") return "done";

  const job: Job = { reason: "warm", plan: step.plan };
  if (!(await scheduleJob(job, services.platform))) services.platform.defer(work(job, services));
  return "scheduled";
}

async function performOnce(step: Step, id: string, services: Services): Promise<Outcome | "unknown"> {
  const log = new DeliveryLog(services.deliveries, await sha256Hex(JSON.stringify([id, step.identity])));
  // What is done stays done if this fails: the claim then lapses, to the safe side.
  const note = (state: State | undefined): Promise<void> =>
    (state ? log.settle(state) : log.release()).catch((error) => logFailure("hook", error, services.platform));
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
    const outcome = await perform(step, services);
    await note("done");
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
