// When watches get their turn. What they do with it is loaded only by a project that has any.
import type { Watch } from "../../model/manifest.ts";
import type { Services } from "../execution/services.ts";
import type { Tick } from "./tick.ts";

/** How often the cron trigger of wrangler.toml and the schedule of the CDK stack call. */
export const SCHEDULE_PERIOD = 60_000;

/** For a platform's schedule. Never rejects. */
export async function tickAll(time: number, services: Services): Promise<void> {
  const { watches = [] } = services.manifest;
  await Promise.all(watches.map((watch) => giveTurn(watch, { time, period: SCHEDULE_PERIOD }, services)));
}

/**
 * For a process that stays. Each watch looks at once, and then at its own pace. The timers keep no process alive.
 * Gives the function that stops them, which resolves when the actions under way are over.
 */
export function startTimers(services: Services): () => Promise<void> {
  let isStopped = false;
  const turns = new Map<Watch, { done: Promise<void>; abort: AbortController }>();
  const plan = (watch: Watch, wait: number): void => {
    const timer = setTimeout(async () => {
      if (isStopped) return;
      const time = Date.now();
      const abort = new AbortController();
      const done = giveTurn(watch, { time, period: watch.every, signal: abort.signal }, services);
      turns.set(watch, { done, abort });
      services.platform.defer(done);
      await done;
      plan(watch, Math.min(watch.every, Math.max(0, time + watch.every - Date.now())));
    }, wait);
    (timer as { unref?(): void }).unref?.();
  };
  for (const watch of services.manifest.watches ?? []) plan(watch, 0);
  return async () => {
    isStopped = true;
    for (const { abort } of turns.values()) abort.abort();
    await Promise.all(Array.from(turns.values(), ({ done }) => done));
  };
}

async function giveTurn(watch: Watch, when: Tick, services: Services): Promise<void> {
  await (await import("./tick.ts")).tick(watch, when, services);
}
