import { LRUCache } from "lru-cache";
import { type Entry, isYoungerThan, lifetimeOf, type Place, summarise } from "./entry.ts";

/** What an entry takes beside its result: its key, its summary and the objects around them. */
const OVERHEAD = 1200;

interface Held {
  group: string;
  entry: Entry;
  summary: string;
}

/** The entries of this instance. The least recently used go first. */
export class MemoryTier {
  readonly #held: LRUCache<string, Held>;

  constructor(bytes: number) {
    this.#held = new LRUCache({
      maxSize: Math.max(1, bytes),
      sizeCalculation: ({ entry }) => entry.result.bytes.buffer.byteLength + OVERHEAD,
    });
  }

  get({ plan, group, id }: Place): Entry | undefined {
    const held = this.#held.get(id);
    return held?.group === group && isYoungerThan(lifetimeOf(plan.cache), held.entry) ? held.entry : undefined;
  }

  /** False if the entry is larger than the whole tier. */
  put(place: Place, entry: Entry): boolean {
    return this.#held.set(place.id, { group: place.group, entry, summary: summarise(place, entry) }).has(place.id);
  }

  list(group: string): string[] {
    return [...this.#held.values()].filter((held) => held.group === group).map(({ summary }) => summary);
  }
}
