import { LRUCache } from "lru-cache";
import { type Entry, isYoungerThan, lifetimeOf, type Place, summarise } from "./entry.ts";

/** What an entry takes beside its result: its key, its summary and the objects around them. */
const OVERHEAD = 1200;
const WITHDRAWALS_KEPT = 10_000;

interface Held {
  group: string;
  entry: Entry;
  summary: string;
}

type Partition = LRUCache<string, Held>;

/** The entries of this instance. When it is full, the dataset that holds most gives up its least recently used. */
export class MemoryTier {
  readonly #bytes: number;
  /** By dataset, and by `UPSTREAM:` for a drop-in route. */
  readonly #partitions = new Map<string, Partition>();
  /** By id: when the upstream last refused it. */
  readonly #withdrawn = new LRUCache<string, number>({ maxSize: WITHDRAWALS_KEPT, sizeCalculation: () => 1 });

  constructor(bytes: number) {
    this.#bytes = Math.max(1, bytes);
  }

  get isUnused(): boolean {
    return this.#partitions.size === 0;
  }

  /** In bytes. */
  get size(): number {
    return [...this.#partitions.values()].reduce((sum, { calculatedSize }) => sum + calculatedSize, 0);
  }

  get(place: Place): Entry | undefined {
    const { plan, group, id } = place;
    const held = this.#partitionOf(place).get(id);
    return held?.group === group && isYoungerThan(lifetimeOf(plan.cache), held.entry) ? held.entry : undefined;
  }

  /** Whether it holds anything for the plan, of whatever age or generation. */
  has(place: Omit<Place, "group">): boolean {
    return this.#partitionOf(place).has(place.id);
  }

  /** False if there is no room for the entry. */
  put(place: Place, entry: Entry): boolean {
    const partition = this.#partitionOf(place);
    this.#withdrawn.delete(place.id);
    partition.set(place.id, { group: place.group, entry, summary: summarise(place, entry) });
    const partitions = [...this.#partitions.values()];
    while (this.size > this.#bytes) {
      partitions.reduce((fullest, next) => (next.calculatedSize > fullest.calculatedSize ? next : fullest)).pop();
    }
    return partition.has(place.id);
  }

  /** Disowns what was stored up to the time `at`. False if that is no news: it did before, and has held nothing since. */
  withdraw(place: Place, at: number): boolean {
    const earlier = this.#withdrawn.get(place.id);
    this.#withdrawn.set(place.id, Math.max(at, earlier ?? 0));
    const held = this.get(place);
    const isDropped = held !== undefined && this.isWithdrawn(place, held) && this.#partitionOf(place).delete(place.id);
    return isDropped || earlier === undefined;
  }

  isWithdrawn({ id }: Place, { storedAt }: Entry): boolean {
    return storedAt <= (this.#withdrawn.peek(id) ?? -1);
  }

  list(group: string): string[] {
    const all = [...this.#partitions.values()].flatMap((partition) => [...partition.values()]);
    return all.filter((held) => held.group === group).map(({ summary }) => summary);
  }

  #partitionOf({ plan }: Pick<Place, "plan">): Partition {
    const owner = plan.dataset ?? `${plan.upstream}:`;
    let partition = this.#partitions.get(owner);
    if (!partition) {
      partition = new LRUCache({ maxSize: this.#bytes, sizeCalculation: sizeOf });
      this.#partitions.set(owner, partition);
    }
    return partition;
  }
}

function sizeOf({ entry }: Held): number {
  return entry.result.bytes.buffer.byteLength + OVERHEAD;
}
