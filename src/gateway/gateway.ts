// Puts a gateway together, for the runtimes and the public entry.
import type { Hono } from "hono";
import type { Manifest } from "../model/manifest.ts";
import type { Job } from "../model/platform.ts";
import { createApp } from "./app.ts";
import { work } from "./execution/execute.ts";
import { createServices, type GatewayOptions, type Services } from "./execution/services.ts";
import { startTimers, tickAll } from "./watches/schedule.ts";

/** The gateway as a runtime sees it. */
export interface Gateway {
  app: Hono;
  /** Another app on the same state, with every route below `base`. */
  below(base: string): Hono;
  /** Does a job that `Platform.schedule` took on. Never rejects. */
  work(job: Job): Promise<void>;
  /** Gives the watches their turn, for a schedule that calls each minute. Never rejects. */
  tick(scheduledFor: number): Promise<void>;
  /** Gives the watches their turns by timers. The function that it gives stops them. */
  startWatches(): () => Promise<void>;
  /** What the cache holds in memory. */
  cachedBytes(): number;
  /** The gateway that takes over from this one, with another config. */
  reload(manifest: Manifest): Gateway;
}

export function assemble(options: GatewayOptions, earlier?: Services): Gateway {
  const services = createServices(options);
  if (earlier) {
    earlier.cache.successor = services.cache;
    // A webhook that is sent again after a reload must not write again.
    services.deliveries = earlier.deliveries;
  }
  return {
    app: createApp(services),
    below: (base) => createApp(services, base),
    work: (job) => work(job, services),
    tick: (scheduledFor) => tickAll(scheduledFor, services),
    startWatches: () => startTimers(services),
    cachedBytes: () => services.cache.bytesInMemory,
    reload: (manifest) => assemble({ ...options, manifest }, services),
  };
}
