import type { Dataset, Upstream } from "../../../model/manifest.ts";
import type { Platform } from "../../../model/platform.ts";
import { type AllowedGraphs, datasetScope } from "../../../sparql/guard/scope.ts";
import { stateGraphs } from "../../../sparql/guard/stating.ts";
import { failureOf, senderTo } from "./ask.ts";
import { adviseOn } from "./diagnose.ts";
import { type Finding, type Findings, failed, ok, warning } from "./finding.ts";
import { type Outcome, prove } from "./proof.ts";

const METHODS = ["direct", "form", "get"] as const;

interface Subject {
  upstream: Upstream;
  endpoint: string;
  allowed: AllowedGraphs;
}

/** Advice that goes before another `queryMethod`, if there is any. */
type Remedy = () => Promise<string | undefined>;

/** A closed dataset is closed only if its store keeps to the graphs that a request states. */
export async function* tryConfinement(
  upstream: Upstream,
  datasets: Dataset[],
  platform: Platform,
  otherRemedy?: Remedy,
): Findings {
  for (const dataset of datasets) {
    const subject = subjectOf(dataset, upstream);
    if (subject) yield [`confinement of ${dataset.name}`, await judge(subject, platform, otherRemedy)];
  }
}

/** Whether any of the datasets would fail that check. */
export async function leaks(upstream: Upstream, datasets: Dataset[], platform: Platform): Promise<boolean> {
  for (const subject of datasets.flatMap((dataset) => subjectOf(dataset, upstream) ?? [])) {
    const outcome = await proveOn(subject, platform).catch(failureOf);
    if ("problem" in outcome || outcome.kind === "broken") return true;
  }
  return false;
}

function subjectOf(dataset: Dataset, upstream: Upstream): Subject | undefined {
  // A copy, since a dataset's scope is remembered, and the upstream's settings may be on trial.
  const { endpoint, allowed } = datasetScope({ ...dataset }, upstream);
  return allowed && { upstream, endpoint, allowed };
}

async function judge(subject: Subject, platform: Platform, otherRemedy?: Remedy): Promise<Finding> {
  const outcome = await proveOn(subject, platform).catch(failureOf);
  if ("problem" in outcome) {
    return failed(`It could not be tried. ${adviseOn(outcome.problem, outcome.status, subject.upstream)}`);
  }
  switch (outcome.kind) {
    case "kept":
      return ok("The store keeps to a stated dataset, in the default graph and in the named graphs.");
    case "alone":
      return ok("The store shows this credential one graph and no other, whether a dataset is stated or not.");
    case "unproven":
      return warning("Nothing leaked, but the store shows too little data to prove it. Check again once it has more.");
    case "broken": {
      const faults = outcome.faults.join(", and ");
      return failed(
        `The store does not keep to a stated dataset: ${faults}. ${(await otherRemedy?.()) ?? (await remedy(subject, platform))}`,
      );
    }
  }
}

/** Side by side, because a store may never answer a method that it lacks, as Virtuoso 7.2.5 does `direct`. */
async function remedy({ upstream, ...rest }: Subject, platform: Platform): Promise<string> {
  const tries = METHODS.filter((method) => method !== upstream.queryMethod).map(async (queryMethod) => {
    const outcome = await proveOn({ ...rest, upstream: { ...upstream, queryMethod } }, platform).catch(failureOf);
    return "problem" in outcome || outcome.kind === "broken" ? [] : [{ queryMethod, kind: outcome.kind }];
  });
  const sound = (await Promise.all(tries)).flat();
  if (sound.length === 0) {
    return "No other queryMethod works either. Give the gateway a credential that reads the listed graphs alone, or use another store.";
  }
  const settings = sound.map(({ queryMethod }) => `"queryMethod: ${queryMethod}"`).join(" or ");
  const effect = sound.some(({ kind }) => kind === "unproven") ? "Nothing leaks" : "It does";
  return `${effect} with ${settings} in upstreams.${upstream.name}.`;
}

function proveOn({ upstream, endpoint, allowed }: Subject, platform: Platform): Promise<Outcome> {
  const send = senderTo(upstream, platform);
  return prove(allowed, async (variable, pattern, selection) => {
    const { clauses, graphs } = stateGraphs(selection, { allowed });
    const text = `SELECT ?${variable} ${clauses}{ ${pattern} } LIMIT 1`;
    const { rows } = await send("select", text, { endpoint, graphs });
    return rows[0] && String(rows[0][variable]);
  });
}
