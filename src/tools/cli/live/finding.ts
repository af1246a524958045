import { messageOf, Problem } from "../../../model/problem.ts";

/** One line of `check --live`. The words of a failure say what to change. */
export interface Finding {
  verdict: "ok" | "warning" | "FAILED";
  words: string;
}

export type Findings = AsyncGenerator<[subject: string, finding: Finding]>;

export const ok = (words: string): Finding => ({ verdict: "ok", words });
export const warning = (words: string): Finding => ({ verdict: "warning", words });
export const failed = (words: string): Finding => ({ verdict: "FAILED", words });

/** An error in words, with the reason that the gateway keeps from its callers. */
export function explain(error: unknown): string {
  const reason = error instanceof Problem ? error.extras.reason : undefined;
  return reason ? `${messageOf(error)} (${reason})` : messageOf(error);
}
