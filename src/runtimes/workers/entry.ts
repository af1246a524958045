import { engine, manifest } from "laces-gateway:project";
import type { ExecutionContext } from "hono";
import { assemble, type Gateway } from "../../gateway/gateway.ts";
import { unpackJob } from "../jobs.ts";
import { workersPlatform } from "./platform.ts";
import { StateObject } from "./state-object.ts";

let assembled: Gateway | undefined;

/** Made at first use, because a Worker may use no timer, random value or I/O while it starts. */
function gateway(): Gateway {
  assembled ??= assemble({ manifest, platform: { ...workersPlatform(manifest), engine } });
  return assembled;
}

/** The Durable Object class that wrangler.toml names. */
export class GatewayState extends StateObject {
  protected async run(packed: string): Promise<void> {
    const job = unpackJob(packed, manifest);
    if (job) await gateway().work(job);
  }
}

/** Cloudflare writes its own `Accept-Encoding`, and does not always recode an answer for a client that wants less. */
function withClientsEncoding(request: Request): Request {
  const accepted = (request as { cf?: { clientAcceptEncoding?: unknown } }).cf?.clientAcceptEncoding;
  if (typeof accepted !== "string" || accepted === request.headers.get("accept-encoding")) return request;
  const copy = new Request(request);
  copy.headers.set("accept-encoding", accepted);
  return copy;
}

export default {
  async fetch(request: Request, env: object, context: ExecutionContext): Promise<Response> {
    const response = await gateway().app.fetch(withClientsEncoding(request), env, context);
    if (!response.headers.has("content-encoding")) return response;

    // The runtime takes that header as an order to compress, and would do so a second time.
    const init = { status: response.status, headers: response.headers, encodeBody: "manual" };
    return new Response(response.body, init);
  },

  /** The cron trigger of wrangler.toml. */
  scheduled({ scheduledTime }: { scheduledTime: number }): Promise<void> {
    return gateway().tick(scheduledTime);
  },
};
