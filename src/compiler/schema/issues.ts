// Zod's findings, as faults in a user's words.
import type { z } from "zod";
import { excerpt } from "../../model/problem.ts";
import { advise, nearest } from "../faults/advice.ts";
import type { Report } from "../faults/report.ts";
import type { Path } from "../faults/yaml-source.ts";
import { configSettings } from "./config.ts";
import { isMapping } from "./parts.ts";
import { UPSTREAM_KINDS } from "./upstream.ts";

const WANTED = new Map([
  ["string", "Write text here, in quotes if YAML would read it as something else."],
  ["boolean", "Write true or false."],
  ["array", 'Write a list: in [ ], or one item a line, each after "- ".'],
]);

/** Reports all in the config that does not fit the schema. */
export function reportIssues(data: unknown, root: Report): void {
  const issues = configSettings.safeParse(data, { error: wordsFor, reportInput: true }).error?.issues ?? [];
  const misspelt = new Set<string>();
  for (const issue of issues) {
    if (issue.code !== "unrecognized_keys") continue;
    for (const key of issue.keys) {
      const valid = issue.message.split(" ");
      const holder = root.at(...issue.path);
      const advice = otherKinds(issue.path, key) ?? advise(key, valid);
      holder.at(key).state(`${holder.name} has no key "${excerpt(key)}". ${advice}`, "key");
      misspelt.add(holder.at(nearest(key, valid) ?? key).name);
    }
  }
  for (const { code, path, input, message } of issues) {
    const place = root.at(...path);
    if (code === "unrecognized_keys") continue;
    if (input !== undefined) place.fault(message, input === path.at(-1) ? "key" : "value");
    // A key that is there, but misspelt, is one mistake and not two.
    else if (!misspelt.has(place.name)) {
      place.state(`${root.at(...path.slice(0, -1)).name} needs the key "${String(path.at(-1))}".`, "key");
    }
  }
}

function wordsFor(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "invalid_type") return WANTED.get(issue.expected) ?? 'Write "key: value" pairs here.';
  if (issue.code === "invalid_value") return choose(issue.input, issue.values.map(String));
  if (issue.code === "invalid_union" && isMapping(issue.input)) {
    return choose(issue.input.kind, Object.keys(UPSTREAM_KINDS));
  }
  return undefined;
}

function choose(input: unknown, values: string[]): string {
  const meant = typeof input === "string" ? nearest(input, values) : undefined;
  return `Write one of: ${values.join(", ")}.${meant === undefined ? "" : ` Did you mean "${meant}"?`}`;
}

function otherKinds(holder: Path, key: string): string | undefined {
  if (holder[0] !== "upstreams" || holder.length !== 2) return undefined;
  const kinds = Object.entries(UPSTREAM_KINDS).flatMap(([kind, { shape }]) => (Object.hasOwn(shape, key) ? kind : []));
  return kinds.length > 0 ? `That is for upstreams of kind ${kinds.join(" or ")}.` : undefined;
}
