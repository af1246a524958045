import type { EntryStore, Platform } from "../../model/platform.ts";
import { type Entry, lifetimeOf, type Place, summarise } from "./entry.ts";
import { fromRecord, toRecord, toWithdrawal, type Withdrawal } from "./record.ts";
import { required, StoreBreaker } from "./store-breaker.ts";

/** The entries that instances share. While its store fails, it holds nothing and keeps nothing. */
export class SharedTier {
  readonly #store: EntryStore;
  readonly #reading: StoreBreaker;
  readonly #writing: StoreBreaker;

  constructor(store: EntryStore, platform: Pick<Platform, "log">) {
    this.#store = store;
    this.#reading = new StoreBreaker(platform);
    this.#writing = new StoreBreaker(platform);
  }

  get(place: Place): Promise<Entry | Withdrawal | undefined> {
    return this.#reading.optional("reading an entry", async () => {
      const record = await this.#store.get(place.group, place.id);
      return record && fromRecord(place, record);
    });
  }

  put(place: Place, entry: Entry): Promise<void> {
    const { group, id, plan } = place;
    return this.#writing.optional("storing an entry", async () =>
      this.#store.put(group, id, await toRecord(place, entry), summarise(place, entry), lifetimeOf(plan.cache)),
    );
  }

  withdraw({ group, id, plan }: Place, withdrawal: Withdrawal): Promise<void> {
    return this.#writing.optional("withdrawing an entry", () =>
      this.#store.put(group, id, toWithdrawal(withdrawal), "{}", lifetimeOf(plan.cache)),
    );
  }

  list(group: string, most: number): Promise<string[]> {
    return required("listing the entries", () => this.#store.list(group, most));
  }
}
