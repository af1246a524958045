import type { Client } from "../upstream/client.ts";
import type { Services } from "./services.ts";

/** What this instance has done since it started, and what it is doing now. */
export function countsOf({ counts, upstreams }: Services): Record<string, number | string> {
  const total = (count: (client: Client) => number): number =>
    [...upstreams.values()].reduce((sum, client) => sum + count(client), 0);
  return {
    since: new Date(counts.since).toISOString(),
    requests: counts.requests,
    hits: counts.hits,
    upstreamCalls: total((client) => client.counts.calls),
    retries: total((client) => client.counts.retries),
    waits: total((client) => client.counts.waits),
    inFlight: total(({ queue }) => queue.running),
    waiting: total(({ queue }) => queue.waiting),
    openBreakers: total(({ breakers }) => breakers.open),
  };
}
