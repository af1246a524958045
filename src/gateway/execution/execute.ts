// Runs a plan: through the cache, to the upstream, and into the format that was asked.

import type { Plan, QueryForm, Result } from "../../model/plan.ts";
import type { Incoming, Job, LogLine } from "../../model/platform.ts";
import { Problem } from "../../model/problem.ts";
import { normalise } from "../../results/normalise.ts";
import { isHit, type Served } from "../cache/served.ts";
import { logFailure, millisecondsSince } from "../telemetry/log.ts";
import { type Call, protocolCall } from "../upstream/call.ts";
import { writeOutcomeOf } from "../upstream/failure.ts";
import { readBody } from "../upstream/result-body.ts";
import { named, type Services } from "./services.ts";

/** Reads through the cache, or writes and then purges. A write gives no result. `line` learns how it went. */
export async function execute(plan: Plan, services: Services, line: LogLine): Promise<Served | undefined> {
  line.upstream = plan.upstream;
  line.query = plan.query;
  const began = performance.now();
  let fromCache = false;
  try {
    if (plan.statement.form === "update") return void (await update(plan, services));
    const served = await services.cache.through(plan, () => fetchResult(plan, services));
    fromCache = isHit(served);
    line.cache = served.collapsed && !fromCache ? "collapsed" : served.outcome;
    return served;
  } finally {
    if (!fromCache) line.upstreamMs = millisecondsSince(began);
  }
}

/** An update is judged by its status alone. */
export function update({ upstream, statement }: Plan, services: Services): Promise<void> {
  const call = protocolCall(statement, named(services.upstreams, upstream).link.upstream);
  return write(upstream, call, async () => {}, services);
}

/** Sends a call that changes data, and purges the upstream unless the call surely never arrived. */
export function write<T>(
  upstream: string,
  call: Call,
  read: (response: Incoming) => Promise<T>,
  { upstreams, cache, platform }: Services,
): Promise<T> {
  const done = named(upstreams, upstream)
    .exchange(call, read)
    .then(
      async (value) => {
        await cache.purge({ upstream }).catch(unpurged);
        return value;
      },
      async (error) => {
        // The caller must hear of the write's failure. The cache tries an unrecorded purge again by itself.
        if (writeOutcomeOf(error) !== "unsent") await cache.purge({ upstream }).catch(() => {});
        throw error;
      },
    );
  // The purge is owed even if the caller hangs up.
  platform.defer(done.catch(() => {}));
  return done;
}

/** Puts a plan's result in the cache. Nobody waits for it, so a failure goes to the log. */
export async function work({ reason, plan }: Job, services: Services): Promise<void> {
  await services.cache
    .refresh(plan, () => fetchResult(plan, services))
    .catch((error) => logFailure(reason, error, services.platform, plan));
}

function fetchResult({ upstream, dataset, query, statement, output }: Plan, services: Services): Promise<Result> {
  const client = named(services.upstreams, upstream);
  const read = (response: Incoming): Promise<Result> =>
    normalise(
      { ...readBody(response, upstream, statement.endpoint), query: statement.text },
      statement.form as QueryForm,
      output,
      services.resultLimits,
    );
  return client.exchange(protocolCall(statement, client.link.upstream), read, `${dataset ?? ""}/${query ?? ""}`);
}

function unpurged({ extras }: Problem): never {
  const detail =
    "The change is made, so do not repeat it. Other instances may give older answers until the store is back.";
  throw new Problem("store-unavailable", detail, { ...extras, members: { written: true } });
}
