import type { Watch } from "../../model/manifest.ts";
import type { DeliveryStore } from "../../model/platform.ts";
import type { Problem } from "../../model/problem.ts";
import { type Trouble, WatchRecord } from "./record.ts";

export interface WatchStatus {
  name: string;
  /** ISO 8601, or `null` before the first. */
  lastLook: string | null;
  lastChange: string | null;
  problem?: Trouble;
}

export async function statusOf(watch: Watch, store: DeliveryStore): Promise<WatchStatus> {
  const { name } = watch;
  return new WatchRecord(store, watch).read().then(
    ({ lastLook, lastChange, problem, pending, doubt }) => ({
      name,
      lastLook: dateOf(lastLook),
      lastChange: dateOf(lastChange),
      problem: problem ?? pending.find((change) => change.problem)?.problem ?? doubt,
    }),
    ({ code, message }: Problem) => ({ name, lastLook: null, lastChange: null, problem: { code, detail: message } }),
  );
}

function dateOf(time: number | undefined): string | null {
  return time === undefined ? null : new Date(time).toISOString();
}
