// The purge counters. Each is part of the keys of the entries that it covers.
import type { GenerationStore, Platform } from "../../model/platform.ts";
import { SingleFlight } from "../resilience/single-flight.ts";
import { required, StoreBreaker } from "./store-breaker.ts";

/** How often each thing has been purged. */
export type Counts = ReadonlyMap<string, number>;

/** What is kept back of `purgeWithin`, for a hit to reach its caller. */
const MARGIN = 500;

/** This instance's view of the purges. */
export class Generations {
  readonly #store: GenerationStore;
  readonly #platform: Pick<Platform, "defer">;
  /** How long counts are trusted, from when they were asked for. */
  readonly #trust: number;
  readonly #breaker: StoreBreaker;
  readonly #reads: SingleFlight<Counts | undefined>;
  /** Purges that the store did not take. Until it has, no count is trusted. */
  readonly #owed = new Set<string>();
  #seen?: { counts: Counts; until: number };
  #renewAt = 0;
  #purges = 0;
  #epoch = { number: 0, until: 0 };

  constructor(store: GenerationStore, purgeWithin: number, platform: Pick<Platform, "defer" | "log">) {
    this.#store = store;
    this.#platform = platform;
    this.#trust = purgeWithin - MARGIN;
    this.#breaker = new StoreBreaker(platform);
    this.#reads = new SingleFlight(platform);
  }

  /**
   * Work that began in an earlier epoch may predate a purge that must hold by now, so nobody may join it. An epoch ends
   * with a purge on this instance, recorded or not, and else after the time that another instance's is given.
   */
  get epoch(): number {
    if (Date.now() >= this.#epoch.until)
      this.#epoch = { number: this.#epoch.number + 1, until: Date.now() + this.#trust };
    return this.#epoch.number;
  }

  /** Gives `undefined` while the store fails. */
  async current(): Promise<Counts | undefined> {
    const now = Date.now();
    if (this.#seen && now < this.#seen.until) {
      if (now >= this.#renewAt) this.#renew();
      return this.#seen.counts;
    }
    // To join the call that tries a hanging store again would be to hang with it.
    if (this.#breaker.isOpen) return this.#read();
    return this.#reads.share(String(this.epoch), () => this.#read());
  }

  /** The counts however old, unless this instance has purged since. That is enough to store by: no read trusts them. */
  async latest(): Promise<Counts | undefined> {
    return this.#seen?.counts ?? this.current();
  }

  /** Rejects with `store-unavailable`, but the purge holds on this instance even then. */
  async raise(names: string[]): Promise<void> {
    try {
      await required("recording a purge", () => this.#store.raise(names));
    } catch (error) {
      for (const name of names) this.#owed.add(name);
      throw error;
    } finally {
      this.forget();
    }
  }

  /** Disowns the counts that were seen, and those that are on their way. */
  forget(): void {
    this.#seen = undefined;
    this.#purges++;
    this.#epoch.until = 0;
  }

  /**
   * Reads behind a hit, so that steady hits never wait. Lambda may freeze that read half way. So nothing joins it, and
   * its failure says nothing of the store.
   */
  #renew(): void {
    this.#renewAt = Date.now() + this.#trust / 4;
    this.#platform.defer(
      required("renewing the purges", () => this.#see()).catch(() => {}),
      { dispensable: true },
    );
  }

  #read(): Promise<Counts | undefined> {
    return this.#breaker.optional("reading the purges", async () => {
      await this.#payWhatIsOwed();
      return this.#see();
    });
  }

  async #see(): Promise<Counts> {
    const purges = this.#purges;
    const until = Date.now() + this.#trust;
    const counts = new Map(Object.entries(await this.#store.read()));
    if (purges === this.#purges && this.#owed.size === 0 && until >= (this.#seen?.until ?? 0)) {
      this.#seen = { counts, until };
      this.#renewAt = until - this.#trust / 2;
    }
    return counts;
  }

  async #payWhatIsOwed(): Promise<void> {
    if (this.#owed.size === 0) return;
    const purges = this.#purges;
    await this.#store.raise([...this.#owed]);
    if (purges === this.#purges) this.#owed.clear();
  }
}
