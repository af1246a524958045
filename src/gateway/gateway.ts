// Puts a gateway together, for the runtimes and the public entry.
import type { Hono } from "hono";
import type { Job } from "../model/platform.ts";
import { createApp } from "./app.ts";
import { work } from "./execution/execute.ts";
import { createServices, type GatewayOptions } from "./execution/services.ts";

/** The gateway as a runtime sees it. */
export interface Gateway {
  app: Hono;
  /** Another app on the same state, with every route below `base`. */
  below(base: string): Hono;
  /** Does a job that `Platform.schedule` took on. Never rejects. */
  work(job: Job): Promise<void>;
}

export function assemble(options: GatewayOptions): Gateway {
  const services = createServices(options);
  return {
    app: createApp(services),
    below: (base) => createApp(services, base),
    work: (job) => work(job, services),
  };
}
