import type { Platform } from "../../model/platform.ts";
import type { Problem } from "../../model/problem.ts";
import { logFailure } from "../telemetry/log.ts";
import { SingleFlight } from "./single-flight.ts";

const LIFETIME = 5 * 60_000;
const GRACE = 60 * 60_000;
const BETWEEN_RENEWALS = 10_000;
const AFTER_FAILURE = 2000;

/** A source's failure to answer, as opposed to its answer that the value is gone or unusable. */
export class Outage extends Error {}

/** A value from elsewhere that changes now and then, such as a secret or a key set. */
export class RefreshingValue<T> {
  readonly #load: () => Promise<T>;
  readonly #explain: (error: unknown) => Problem;
  readonly #platform: Pick<Platform, "log">;
  readonly #singleFlight: SingleFlight<T>;
  #good?: { value: T; loadedAt: number };
  #failure: unknown;
  #reloadAt = 0;
  #renewableAt = 0;
  #renewing = false;

  /** `explain` makes the problem that callers get when `load` fails. */
  constructor(load: () => Promise<T>, explain: (error: unknown) => Problem, platform: Pick<Platform, "defer" | "log">) {
    this.#load = load;
    this.#explain = explain;
    this.#platform = platform;
    this.#singleFlight = new SingleFlight(platform);
  }

  /** The value as it was at most five minutes ago, or an hour ago while its source is out. */
  async get(): Promise<T> {
    if (Date.now() >= this.#reloadAt) return this.#reload();
    if (this.#good) return this.#good.value;
    throw this.#failure;
  }

  /** For when the value did not work. Outsiders can cause this, so it asks the source once in ten seconds at most. */
  renew(): Promise<T> {
    if (Date.now() >= this.#renewableAt) {
      this.#renewableAt = Date.now() + BETWEEN_RENEWALS;
      this.#renewing = true;
    }
    return this.#renewing ? this.#reload() : this.get();
  }

  #reload(): Promise<T> {
    return this.#singleFlight.share("", async () => {
      try {
        this.#good = { value: await this.#load(), loadedAt: Date.now() };
        this.#reloadAt = Date.now() + LIFETIME;
        return this.#good.value;
      } catch (error) {
        return this.#fallBack(error);
      } finally {
        this.#renewing = false;
      }
    });
  }

  #fallBack(error: unknown): T {
    const problem = this.#explain(error);
    if (error instanceof Outage && this.#good && Date.now() < this.#good.loadedAt + GRACE) {
      logFailure("reload", problem, this.#platform);
      this.#reloadAt = Math.max(this.#reloadAt, Date.now() + BETWEEN_RENEWALS);
      return this.#good.value;
    }
    this.#good = undefined;
    this.#failure = problem;
    this.#reloadAt = Date.now() + AFTER_FAILURE;
    throw problem;
  }
}
