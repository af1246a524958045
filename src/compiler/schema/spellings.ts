// What can mean only one thing in a config is put in the schema's spelling, before the schema judges it.
import type { z } from "zod";
import { configSettings } from "./config.ts";
import { isMapping } from "./parts.ts";
import { UPSTREAM_KINDS } from "./upstream.ts";

type Holder = Record<PropertyKey, unknown>;

/** Changes `data` in place: a choice may be in any letter case, a number or a flag in quotes, and a description empty. */
export function respell(data: unknown): void {
  // An upstream's other keys are judged only once its kind is known.
  for (let round = 0; round < 2; round++) {
    const issues = configSettings.safeParse(data).error?.issues ?? [];
    if (issues.filter((issue) => mend(issue, data)).length === 0) return;
  }
}

function mend(issue: z.core.$ZodIssue, data: unknown): boolean {
  const key = issue.path.at(-1);
  const holder = issue.path.slice(0, -1).reduce((value, step) => (value as Holder | undefined)?.[step], data);
  if (key === undefined || !(isMapping(holder) || Array.isArray(holder))) return false;
  const written = (holder as Holder)[key];
  if (key === "description" && written === null && issue.path[0] === "datasets" && issue.path.length === 3) {
    return delete (holder as Holder)[key];
  }
  const meant =
    typeof written === "string" ? meaningOf(written.normalize("NFKC").trim().toLowerCase(), issue) : undefined;
  return meant !== undefined && Reflect.set(holder, key, meant);
}

/** `text` is in lower case. */
function meaningOf(text: string, issue: z.core.$ZodIssue): unknown {
  if (issue.code === "invalid_type" && issue.expected === "number" && /^\d+$/.test(text)) return Number(text);
  return choicesOf(issue).find((choice) => String(choice).toLowerCase() === text);
}

function choicesOf(issue: z.core.$ZodIssue): unknown[] {
  if (issue.code === "invalid_value") return issue.values;
  if (issue.code === "invalid_type" && issue.expected === "boolean") return [true, false];
  return issue.path.at(-1) === "kind" ? Object.keys(UPSTREAM_KINDS) : [];
}
