// An outgoing Standard Webhook.
import { toBase64, utf8 } from "../../model/encoding.ts";
import type { Manifest, NotifyAction } from "../../model/manifest.ts";
import type { Bytes } from "../../model/plan.ts";
import type { Platform } from "../../model/platform.ts";
import { messageOf, Problem } from "../../model/problem.ts";
import { within } from "../../model/timers.ts";
import type { Secret } from "../resilience/secret.ts";
import { hmac, hookSecret } from "./verify.ts";

export interface Notification {
  type: "dataset.changed";
  timestamp: string;
  data: ({ watch: string } | { hook: string }) & { dataset?: string; version?: string };
}

/** With the time for a secret, this stays within the claim on an action. */
const TIMEOUT = 9000;

const keys = new WeakMap<Platform, Map<string, Secret<Bytes>>>();

export function notification(data: Notification["data"], time: number): Notification {
  return { type: "dataset.changed", timestamp: new Date(time).toISOString(), data };
}

export function receiversOf({ hooks, watches = [] }: Manifest): NotifyAction[] {
  return [...hooks, ...watches].flatMap(({ actions }) => actions.filter((action) => action.kind === "notify"));
}

/** What may be shown of a receiver. The rest of a webhook's URL is often a credential. */
export function receiverOf({ url }: NotifyAction): string {
  return new URL(url).origin;
}

/** Sends it once, and rejects unless the receiver answers 2xx. `id` lets the receiver drop a repeat. */
export async function notify(action: NotifyAction, event: Notification, id: string, platform: Platform): Promise<void> {
  const key = keyOf(action, platform);
  const body = JSON.stringify(event);
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signature = await hmac(await key.get(), utf8(`${id}.${timestamp}.${body}`));
  const headers = {
    "content-type": "application/json",
    "user-agent": "laces-gateway",
    "webhook-id": id,
    "webhook-timestamp": timestamp,
    "webhook-signature": `v1,${toBase64(signature)}`,
  };
  const abort = new AbortController();
  const receiver = `The receiver at ${receiverOf(action)}`;
  const sending = platform.send({ method: "POST", url: action.url, headers, body, signal: abort.signal });
  const response = await within(TIMEOUT, sending).catch((error) => {
    abort.abort();
    const reason = messageOf(error).replaceAll(action.url, receiverOf(action));
    throw new Problem("upstream-failed", `${receiver} gave no answer.`, { reason });
  });
  response.discard();
  const { status } = response;
  if (status >= 200 && status < 300) return;
  // The receiver may have a new secret before we do.
  if (status === 401 || status === 403) await key.renew().catch(() => {});
  const advice = status >= 300 && status < 400 ? " No redirect is followed, so put its new URL in the config." : "";
  throw new Problem("upstream-failed", `${receiver} answered ${status}.${advice}`);
}

function keyOf({ secret }: NotifyAction, platform: Platform): Secret<Bytes> {
  const known = keys.get(platform) ?? new Map<string, Secret<Bytes>>();
  const key = known.get(secret) ?? hookSecret({ scheme: "standard-webhooks", secret }, platform);
  keys.set(platform, known.set(secret, key));
  return key;
}
