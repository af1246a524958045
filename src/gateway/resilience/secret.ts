import type { Platform } from "../../model/platform.ts";
import { messageOf, Problem } from "../../model/problem.ts";
import { within } from "../../model/timers.ts";
import { Outage, RefreshingValue } from "./refreshing-value.ts";

const STORE_TIMEOUT = 5000;
const LONGEST_SECRET = 64 * 1024;

/** Both methods reject with `secret-unavailable`. */
export type Secret<T> = Pick<RefreshingValue<T>, "get" | "renew">;

/** A store's word that it no longer gives a secret out. Unlike an outage, this ends the use of the known value. */
export class Withheld extends Error {}

/** A named secret, in the form that `read` makes of its text. What `read` throws is logged, so it must not quote it. */
export function refreshingSecret<T>(name: string, read: (text: string) => Promise<T>, platform: Platform): Secret<T> {
  const unavailable = (error: unknown): Problem =>
    new Problem("secret-unavailable", "The gateway cannot use a secret that this call needs. Its log says why.", {
      reason: `secret ${name}: ${messageOf(error)}`,
    });
  return new RefreshingValue(async () => read(await fetchSecret(name, platform)), unavailable, platform);
}

async function fetchSecret(name: string, platform: Platform): Promise<string> {
  const stored = await within(STORE_TIMEOUT, platform.secret(name)).catch((error) => {
    throw error instanceof Withheld ? error : new Outage(`the store failed (${messageOf(error)})`);
  });
  if (stored === undefined) throw new Error("it is not set");
  if (stored.length > LONGEST_SECRET) throw new Error("it is longer than 64 kB");
  const text = stored.trim();
  if (text === "") throw new Error("it is empty");
  return text;
}
