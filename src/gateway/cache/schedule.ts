// Warming and revalidation as jobs for the platform.

import type { Job, Platform } from "../../model/platform.ts";
import { logFailure } from "../telemetry/log.ts";
import { required } from "./store-breaker.ts";

/** Hands a job to the platform, to be done after the answer. False if it is ours to do after all. */
export async function scheduleJob(job: Job, platform: Platform): Promise<boolean> {
  const { schedule } = platform;
  if (!schedule) return false;
  return required("taking a job", () => schedule.call(platform, job)).catch((error) => {
    logFailure(`scheduling to ${job.reason}`, error, platform, job.plan);
    return false;
  });
}
