import type { LocalUpstream, Upstream } from "../../model/manifest.ts";
import type { Platform, Sender } from "../../model/platform.ts";
import { Client } from "./client.ts";
import { refreshingCredential } from "./credential.ts";
import { fetchSender, type Handler } from "./fetch-sender.ts";

/** A client for an upstream, which `handler` stands in for if there is one. Nothing is loaded or sent yet. */
export function connect(upstream: Upstream, platform: Platform, handler?: Handler): Client {
  const { auth } = upstream;
  const send = senderFor(upstream, platform, handler);
  return new Client({ upstream, send, credential: auth && refreshingCredential(auth, platform) }, platform);
}

function senderFor(upstream: Upstream, platform: Platform, handler?: Handler): Sender {
  if (handler) return fetchSender(handler);
  return upstream.kind === "local" ? fetchSender(lazyLocalHandler(upstream, platform)) : platform.send;
}

function lazyLocalHandler(upstream: LocalUpstream, { engine }: Platform): Handler {
  if (!engine) throw new Error(`The upstream "${upstream.name}" is local, but the platform has no engine.`);
  let handler: Handler | undefined;
  return async (request) => {
    if (!handler) {
      const [{ localHandler }, oxigraph] = await Promise.all([import("./local.ts"), engine()]);
      handler ??= localHandler(upstream, oxigraph);
    }
    return handler(request);
  };
}
