import { LRUCache } from "lru-cache";
import type { RateLimit } from "../../model/manifest.ts";
import type { Platform } from "../../model/platform.ts";
import { Problem } from "../../model/problem.ts";
import { within } from "../../model/timers.ts";
import type { Identity } from "./identity.ts";

const WINDOWS_KEPT = 50_000;
const LIMITER_TIMEOUT = 1000;

interface Window {
  count: number;
  ends: number;
}

/** Counts requests on this instance, and with the platform's limiter where there is one. */
export class RateLimits {
  readonly #platform: Platform;
  readonly #windows = new LRUCache<string, Window>({ maxSize: WINDOWS_KEPT, sizeCalculation: () => 1 });

  constructor(platform: Platform) {
    this.#platform = platform;
  }

  /** Rejects with `rate-limited`. `env` is Hono's `c.env`. */
  async admit({ callers, anonymous, subject = "" }: Identity, request: Request, env: unknown): Promise<void> {
    for (const { name, rateLimit } of callers) {
      if (!rateLimit) continue;
      const key = anonymous ? networkOf(this.#platform.clientAddress(request, env) ?? "") : subject;
      const window = this.#windowOf(`${name} ${key}`, rateLimit);
      if (++window.count > rateLimit.requests) throw limited(rateLimit, window.ends - Date.now());
      const shared = this.#platform.admit?.(name, key);
      // A limiter that fails must not take the gateway with it: the count on this instance still holds.
      if (shared && !(await within(LIMITER_TIMEOUT, shared).catch(() => true))) {
        throw limited(rateLimit, rateLimit.period);
      }
    }
  }

  #windowOf(key: string, { period }: RateLimit): Window {
    const open = this.#windows.get(key);
    if (open && Date.now() < open.ends) return open;
    const window = { count: 0, ends: Date.now() + period };
    this.#windows.set(key, window);
    return window;
  }
}

/** An IPv4 address, or the /64 of an IPv6 one, since one subscriber has all of that (RFC 6177 §3). */
export function networkOf(address: string): string {
  if (!address.includes(":") || address.includes(".")) return address.slice(address.lastIndexOf(":") + 1);
  const [head = [], tail = []] = address.split("::").map((half) => half.split(":").filter(Boolean));
  const groups = [...head, ...Array(Math.max(0, 8 - head.length - tail.length)).fill("0"), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16).toString(16))
    .join(":");
}

function limited({ requests, period }: RateLimit, wait: number): Problem {
  const seconds = Math.max(1, Math.ceil(wait / 1000));
  const detail = `You may make ${requests} requests in ${period / 1000} s. Try again in ${seconds} s.`;
  return new Problem("rate-limited", detail, { headers: { "retry-after": String(seconds) } });
}
