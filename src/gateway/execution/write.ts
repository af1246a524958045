// Sends what changes data, and purges what it may have made old.
import type { Plan } from "../../model/plan.ts";
import type { Incoming } from "../../model/platform.ts";
import { Problem } from "../../model/problem.ts";
import { type Call, protocolCall } from "../upstream/call.ts";
import { Demand, type Requester } from "../upstream/demand.ts";
import { Failure, writeOutcomeOf } from "../upstream/failure.ts";
import { readConfirmation } from "../upstream/result-body.ts";
import { named, type Services } from "./services.ts";

/** A call that changes data, and how its answer is read. */
interface Write<T> {
  upstream: string;
  call: Call;
  read(response: Incoming): Promise<T>;
  topic?: string;
}

export function update(plan: Plan, services: Services, requester: Requester): Promise<void> {
  const { upstream, dataset = "", query = "", statement } = plan;
  const call = protocolCall(statement, named(services.upstreams, upstream).link.upstream);
  const read = (response: Incoming): Promise<void> => readConfirmation(response, upstream);
  return write({ upstream, call, read, topic: `update ${dataset}/${query}` }, services, requester);
}

/** Sends a write once, and purges its upstream unless it surely changed nothing. */
export function write<T>(
  { upstream, call, read, topic = "write" }: Write<T>,
  { upstreams, cache, platform }: Services,
  requester: Requester,
): Promise<T> {
  const demand = new Demand(requester, { outlivesRequesters: true });
  const done = named(upstreams, upstream)
    .exchange(call, read, { demand, topic })
    .then(
      async (value) => {
        await cache.purge({ upstream }).catch(unpurged);
        return value;
      },
      async (error) => {
        const outcome = writeOutcomeOf(error);
        const mayHaveChanged = outcome === "unknown" || (outcome === "refused" && call.hasParts?.());
        // The caller must hear of the write's failure. The cache tries an unrecorded purge again by itself.
        if (mayHaveChanged) await cache.purge({ upstream }).catch(() => {});
        throw outcome === "unknown" ? withWarning(error) : error;
      },
    );
  // The purge is owed even if the caller hangs up.
  platform.defer(done.catch(() => {}));
  return done;
}

function withWarning(error: unknown): unknown {
  if (!(error instanceof Failure)) return error;
  const detail = `${error.message} The change may have been made, so look before you repeat it.`;
  return new Failure(error.code, detail, error.circumstances);
}

function unpurged({ extras }: Problem): never {
  const detail =
    "The change is made, so do not repeat it. Other instances may give older answers until the store is back.";
  throw new Problem("store-unavailable", detail, { ...extras, members: { written: true } });
}
