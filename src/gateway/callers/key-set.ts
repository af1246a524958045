import { createLocalJWKSet } from "jose";
import { collect } from "../../model/encoding.ts";
import type { Platform } from "../../model/platform.ts";
import { messageOf, Problem } from "../../model/problem.ts";
import { within } from "../../model/timers.ts";
import { Outage, RefreshingValue } from "../resilience/refreshing-value.ts";

const TIMEOUT = 5000;
const LARGEST = 1024 * 1024;

export type Keys = ReturnType<typeof createLocalJWKSet>;

/** Both methods reject with `secret-unavailable`. */
export type KeySet = Pick<RefreshingValue<Keys>, "get" | "renew">;

/** An issuer's public keys. jose's own remote set shares its fetch between requests, which on Workers can hang them. */
export function refreshingKeySet(url: string, platform: Platform): KeySet {
  const load = (): Promise<Keys> =>
    within(TIMEOUT, fetchKeys(url, platform)).catch((error) => {
      throw new Outage(messageOf(error));
    });
  const unavailable = (error: unknown): Problem =>
    new Problem("secret-unavailable", "The gateway cannot get the keys of this token's issuer. Try again later.", {
      reason: `key set ${url}: ${messageOf(error)}`,
    });
  return new RefreshingValue(load, unavailable, platform);
}

async function fetchKeys(url: string, { send }: Platform): Promise<Keys> {
  const headers = { accept: "application/jwk-set+json, application/json", "user-agent": "laces-gateway" };
  const response = await send({ method: "GET", url, headers, signal: AbortSignal.timeout(TIMEOUT) });
  try {
    if (response.status !== 200) throw new Error(`it answered ${response.status}`);
    const bytes = await collect(response.body, LARGEST);
    if (!bytes) throw new Error("it is larger than 1 MB");
    return createLocalJWKSet(JSON.parse(new TextDecoder().decode(bytes)));
  } finally {
    response.discard();
  }
}
