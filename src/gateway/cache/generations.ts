// The purge counters. Each is part of the keys of the entries that it covers.
import type { GenerationStore, Platform } from "../../model/platform.ts";
import { SingleFlight } from "../resilience/single-flight.ts";
import { required, StoreBreaker } from "./store-breaker.ts";

/** How often each thing has been purged. */
export type Counts = ReadonlyMap<string, number>;

/** How long counts are trusted, from when they were asked for. Another instance's purge holds here within this time. */
const TRUST = 1500;

/** This instance's view of the purges. */
export class Generations {
  readonly #store: GenerationStore;
  readonly #line: StoreBreaker;
  readonly #reads: SingleFlight<Counts | undefined>;
  /** Purges that the store did not take. Until it has, no count is trusted. */
  readonly #owed = new Set<string>();
  #seen?: { counts: Counts; until: number };
  #purges = 0;
  #epoch = { number: 0, until: 0 };

  constructor(store: GenerationStore, platform: Pick<Platform, "defer" | "log">) {
    this.#store = store;
    this.#line = new StoreBreaker(platform);
    this.#reads = new SingleFlight(platform);
  }

  /**
   * Work that began in an earlier epoch may predate a purge that must hold by now, so nobody may join it. An epoch ends
   * with a purge on this instance, recorded or not, and else after the time that another instance's is given.
   */
  get epoch(): number {
    if (Date.now() >= this.#epoch.until) this.#epoch = { number: this.#epoch.number + 1, until: Date.now() + TRUST };
    return this.#epoch.number;
  }

  /** Gives `undefined` while the store fails. */
  async current(): Promise<Counts | undefined> {
    if (this.#seen && Date.now() < this.#seen.until) return this.#seen.counts;
    // To join the call that tries a hanging store again would be to hang with it.
    if (this.#line.isOpen) return this.#read();
    return this.#reads.share(String(this.epoch), () => this.#read());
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

  async #read(): Promise<Counts | undefined> {
    const purges = this.#purges;
    const until = Date.now() + TRUST;
    const counts = await this.#line.optional("reading the purges", async () => {
      await this.#payWhatIsOwed();
      return new Map(Object.entries(await this.#store.read()));
    });
    if (counts && purges === this.#purges) this.#seen = { counts, until };
    return counts;
  }

  async #payWhatIsOwed(): Promise<void> {
    if (this.#owed.size === 0) return;
    const purges = this.#purges;
    await this.#store.raise([...this.#owed]);
    if (purges === this.#purges) this.#owed.clear();
  }
}
