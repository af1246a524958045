import type { Incoming } from "../../model/platform.ts";
import { Breaker } from "../resilience/breaker.ts";
import { sleep } from "../resilience/timers.ts";
import { attempt, type Link } from "./attempt.ts";
import type { Call } from "./call.ts";
import { busy, Failure } from "./failure.ts";

const FAILURES_TOLERATED = 10;
const FIRST_BACKOFF = 100;
const LONGEST_BACKOFF = 2000;

type Read<T> = (response: Incoming) => Promise<T>;

/** The way to one upstream: one deadline over each exchange, retries for reads, and a circuit breaker. */
export class Client {
  readonly link: Link;
  readonly #whole = new Breaker(FAILURES_TOLERATED);
  readonly #byTopic = new Map<string, Breaker>();

  constructor(link: Link) {
    this.link = link;
  }

  /**
   * Sends a call and reads its 2xx answer. Reading is part of the exchange: it too is timed and tried again.
   * A `topic`, one of the few that the config makes, has a breaker of its own for failures that its own queries may cause.
   */
  async exchange<T>(call: Call, read: Read<T>, topic = ""): Promise<T> {
    const { upstream, credential } = this.link;
    // Before the clock starts, so that a slow secrets store is not blamed on the upstream.
    await credential?.get();
    const own = this.#byTopic.get(topic) ?? new Breaker(FAILURES_TOLERATED);
    this.#byTopic.set(topic, own);
    const pause = own.admit() || this.#whole.admit();
    if (pause > 0) {
      throw busy(`The upstream "${upstream.name}" keeps failing. Try again later.`, pause, { outcome: "unsent" });
    }
    try {
      const value = await this.#beforeDeadline((signal, deadline) => this.#retrying(call, read, own, signal, deadline));
      this.#note(own);
      return value;
    } catch (error) {
      this.#note(own, isTransient(error) ? error : undefined);
      throw error;
    }
  }

  #note(own: Breaker, failure?: Failure): void {
    if (failure) (mayBeTheQuerys(failure) ? own : this.#whole).failed(failure.circumstances.retryAfter);
    else for (const breaker of [own, this.#whole]) breaker.succeeded();
  }

  #beforeDeadline<T>(work: (signal: AbortSignal, deadline: number) => Promise<T>): Promise<T> {
    const { name, timeout } = this.link.upstream;
    const abort = new AbortController();
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        const detail = `The upstream "${name}" did not finish within ${timeout / 1000} s. Ask less, or raise its timeout.`;
        reject(new Failure("upstream-timeout", detail, { outcome: "unknown", transient: true }));
        abort.abort();
      }, timeout);
      work(abort.signal, Date.now() + timeout)
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
  }

  async #retrying<T>(call: Call, read: Read<T>, own: Breaker, signal: AbortSignal, deadline: number): Promise<T> {
    const retries = call.write ? 0 : this.link.upstream.retries;
    for (let tried = 0; ; tried++) {
      let response: Incoming | undefined;
      try {
        response = await attempt(call, this.link, signal);
        return await read(response);
      } catch (error) {
        if (!isTransient(error) || tried >= retries || own.tripped || this.#whole.tripped) throw error;
        const wait = (error.circumstances.retryAfter ?? 0) + backoff(tried);
        if (Date.now() + wait >= deadline) throw error;
        await sleep(wait);
      } finally {
        response?.discard();
      }
    }
  }
}

function isTransient(error: unknown): error is Failure {
  return error instanceof Failure && error.circumstances.transient === true;
}

/** A sound store gives these for a query that is too heavy, or that it cannot evaluate. */
function mayBeTheQuerys({ code, extras }: Failure): boolean {
  const status = extras.members?.upstreamStatus;
  return code === "upstream-timeout" || status === 500 || status === 504;
}

/** Jitter keeps calls that failed together from coming back together. */
function backoff(tried: number): number {
  return Math.min(FIRST_BACKOFF * 2 ** tried, LONGEST_BACKOFF) * (0.5 + Math.random() / 2);
}
