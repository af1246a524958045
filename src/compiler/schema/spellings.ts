// What can mean only one thing in a config is put in the schema's spelling, before the schema judges it.
import type { z } from "zod";
import { configSettings } from "./config.ts";
import { isMapping } from "./parts.ts";
import { UPSTREAM_KINDS } from "./upstream.ts";

type Holder = Record<PropertyKey, unknown>;

/** Changes `data` in place: a choice may be in any letter case, and a description may be empty. */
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
  const choices = issue.code === "invalid_value" ? issue.values : key === "kind" ? Object.keys(UPSTREAM_KINDS) : [];
  const plain = (text: unknown): unknown =>
    typeof text === "string" ? text.normalize("NFKC").trim().toLowerCase() : text;
  const meant = choices.find((choice) => plain(choice) === plain(written));
  return meant !== undefined && Reflect.set(holder, key, meant);
}
