import type { Platform } from "../../model/platform.ts";
import { FairQueue } from "../resilience/fair-queue.ts";
import type { Link } from "./attempt.ts";
import { Breakers } from "./breakers.ts";
import type { Call } from "./call.ts";
import { BACKGROUND, Demand } from "./demand.ts";
import { type Channel, Exchange, type Read } from "./exchange.ts";

const USUAL_CONCURRENCY = 32;
/** Of a function's time, what is left for the purge and the answer. */
const MOST_KEPT_BACK = 3000;

interface Purpose {
  demand?: Demand;
  /** One of the few that the config makes. It has breakers of its own, for failures that its own queries may cause. */
  topic?: string;
}

/** The way to one upstream: a fair queue, one deadline over each exchange, retries for reads, and circuit breakers. */
export class Client implements Channel {
  readonly link: Link;
  readonly queue: FairQueue;
  readonly breakers = new Breakers();
  readonly counts = { calls: 0, retries: 0, waits: 0 };
  readonly #platform: Pick<Platform, "timeLeft">;

  constructor(link: Link, platform: Pick<Platform, "timeLeft">) {
    this.link = link;
    this.queue = new FairQueue(link.upstream.concurrency ?? USUAL_CONCURRENCY);
    this.#platform = platform;
  }

  /** Starts reading the secret, for a call that may follow. That call hears of a failure. */
  prepare(): void {
    this.link.credential?.get().catch(() => {});
  }

  /** Sends a call and reads its 2xx answer. Reading is part of the exchange: it too is timed and tried again. */
  async exchange<T>(call: Call, read: Read<T>, purpose: Purpose = {}): Promise<T> {
    const { demand = new Demand(BACKGROUND), topic = "" } = purpose;
    // Before the clock starts, so that a slow secrets store is not blamed on the upstream.
    await this.link.credential?.get();
    return new Exchange(call, this, { demand, topic, timeout: this.#timeout() }).run(read);
  }

  #timeout(): number {
    const left = this.#platform.timeLeft?.() ?? Number.POSITIVE_INFINITY;
    return Math.min(this.link.upstream.timeout, Math.max(0, left - Math.min(MOST_KEPT_BACK, left / 4)));
  }
}
