import type { Hono } from "hono";
import type { GatewayOptions } from "./gateway/execution/services.ts";
import { assemble } from "./gateway/gateway.ts";

export type { Manifest } from "./model/manifest.ts";
export type { Platform } from "./model/platform.ts";
export type { GatewayOptions };

/**
 * The gateway as a Hono app. Serve it as it is, or mount it in your own with `app.route("/data", gateway)`.
 * Nothing is loaded or sent until the first request, unless the config has watches: their timers start at once.
 */
export function createGateway(options: GatewayOptions): Hono {
  const gateway = assemble(options);
  const { manifest, signal } = options;
  if (manifest.watches && !signal?.aborted) {
    const stop = gateway.startWatches();
    signal?.addEventListener("abort", stop, { once: true });
  }
  return gateway.app;
}
