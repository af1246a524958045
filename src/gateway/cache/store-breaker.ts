import type { Platform } from "../../model/platform.ts";
import { messageOf, Problem } from "../../model/problem.ts";
import { within } from "../../model/timers.ts";
import { Breaker } from "../resilience/breaker.ts";
import { logFailure } from "../telemetry/log.ts";

const TIMEOUT = 3000;

/** A call to the shared store that the caller cannot do without. */
export async function required<T>(doing: string, call: () => Promise<T>): Promise<T> {
  try {
    return await within(TIMEOUT, call());
  } catch (error) {
    throw new Problem("store-unavailable", `The shared store failed while ${doing}. Try again.`, {
      reason: messageOf(error),
      headers: { "retry-after": "1" },
    });
  }
}

/** Makes the calls to one part of the shared store that a read can do without. A circuit breaker pauses them while it fails. */
export class StoreBreaker {
  readonly #platform: Pick<Platform, "log">;
  readonly #breaker = new Breaker(2);

  constructor(platform: Pick<Platform, "log">) {
    this.#platform = platform;
  }

  get isOpen(): boolean {
    return this.#breaker.tripped;
  }

  /** Gives `undefined` if the store fails. */
  async optional<T>(doing: string, call: () => Promise<T>): Promise<T | undefined> {
    if (this.#breaker.wait > 0) return undefined;
    this.#breaker.pass();
    try {
      const value = await required(doing, call);
      this.#breaker.succeeded();
      return value;
    } catch (error) {
      this.#breaker.failed();
      logFailure(doing, error, this.#platform);
      return undefined;
    }
  }
}
