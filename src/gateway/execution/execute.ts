// Runs a plan: through the cache, to the upstream, and into the format that was asked.

import type { Plan, QueryForm, Result } from "../../model/plan.ts";
import type { Incoming, Job } from "../../model/platform.ts";
import { normalise } from "../../results/normalise.ts";
import { isHit, type Served } from "../cache/served.ts";
import { logFailure, millisecondsSince } from "../telemetry/log.ts";
import { protocolCall } from "../upstream/call.ts";
import { BACKGROUND, type Demand, type Requester } from "../upstream/demand.ts";
import { readBody } from "../upstream/result-body.ts";
import { named, type Services } from "./services.ts";
import { update } from "./write.ts";

/** Reads through the cache, or writes and then purges. A write gives no result. */
export async function execute(plan: Plan, services: Services, requester: Requester): Promise<Served | undefined> {
  const { line = {} } = requester;
  line.upstream = plan.upstream;
  line.query = plan.query;
  const began = performance.now();
  let fromCache = false;
  try {
    if (plan.statement.form === "update") return void (await update(plan, services, requester));
    const prepare = (): void => named(services.upstreams, plan.upstream).prepare();
    // `adapt` asks the store before the cache does.
    if (services.loading && services.cache.isCold) prepare();
    const adapted = services.loading ? await services.loading.adapt(plan) : plan;
    const fetch = (demand: Demand): Promise<Result> => fetchResult(adapted, services, demand);
    const served = await services.cache.through(adapted, { fetch, prepare, requester });
    fromCache = isHit(served);
    if (fromCache) services.counts.hits++;
    line.cache = served.collapsed && !fromCache ? "collapsed" : served.outcome;
    return adapted.cache === plan.cache ? served : { ...served, policy: adapted.cache };
  } finally {
    if (!fromCache) line.upstreamMs = millisecondsSince(began);
  }
}

/** Puts a plan's result in the cache. Nobody waits for it, so a failure goes to the log. */
export async function work({ reason, plan }: Job, services: Services, requester = BACKGROUND): Promise<void> {
  const adapted = (await services.loading?.adapt(plan)) ?? plan;
  await services.cache
    .refresh(adapted, {
      fetch: (demand) => fetchResult(adapted, services, demand),
      requester,
    })
    .catch((error) => logFailure(reason, error, services.platform, plan));
}

/** A plan's result, past the cache. */
export async function fetchResult(plan: Plan, services: Services, demand: Demand): Promise<Result> {
  const { changes, versionsOf } = plan.output;
  if (versionsOf !== undefined) {
    const { fetchVersions } = await import("../versions/list.ts");
    return fetchVersions(versionsOf, named(services.upstreams, plan.upstream), demand);
  }
  if (changes) {
    const { fetchChanges } = await import("./changes.ts");
    const fetch = (side: Plan): Promise<Result> => fetchResult(side, services, demand);
    return fetchChanges(plan, changes, fetch, services, demand.parties[0]?.caller);
  }
  if (!plan.lookups) return send(plan, services, demand);
  const { fetchWithLookups } = await import("./look-up.ts");
  return fetchWithLookups(plan, (each, wanting) => send(each, services, wanting), services, demand);
}

function send(plan: Plan, services: Services, demand: Demand): Promise<Result> {
  const { upstream, dataset = "", query = "", statement, output } = plan;
  const client = named(services.upstreams, upstream);
  const read = (response: Incoming): Promise<Result> =>
    normalise(
      { ...readBody(response, upstream, statement.endpoint), query: statement.text, caller: demand.parties[0]?.caller },
      statement.form as QueryForm,
      output,
      services.resultLimits,
    );
  return client.exchange(protocolCall(statement, client.link.upstream), read, { demand, topic: `${dataset}/${query}` });
}
