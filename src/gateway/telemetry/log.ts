import type { Plan } from "../../model/plan.ts";
import type { LogLine, Platform } from "../../model/platform.ts";
import { excerpt, messageOf, Problem } from "../../model/problem.ts";

let stamp = { at: 0, text: "" };

/** The time in ISO 8601. A busy instance logs many lines in one millisecond. */
export function timestamp(): string {
  const at = Date.now();
  if (at !== stamp.at) stamp = { at, text: new Date(at).toISOString() };
  return stamp.text;
}

export function millisecondsSince(began: number): number {
  return Math.round((performance.now() - began) * 10) / 10;
}

/** Why something failed, for the log. It has no stack, whose paths tell of the machine. */
export function causeOf(error: unknown): LogLine {
  if (error instanceof Problem) return { code: error.code, reason: error.extras.reason };
  const name = error instanceof Error ? error.name : "Error";
  return { code: "internal", reason: `${name}: ${excerpt(messageOf(error), 500)}` };
}

/** For work that no request waits for, and whose failure would otherwise go unseen. */
export function logFailure(task: string, error: unknown, platform: Pick<Platform, "log">, plan?: Plan): void {
  const subject = { upstream: plan?.upstream, dataset: plan?.dataset, query: plan?.query };
  platform.log({ time: timestamp(), task, ...subject, ...causeOf(error) });
}
