import { LRUCache } from "lru-cache";
import type { SharedStore } from "../../model/platform.ts";

const DELIVERIES_KEPT = 100_000;
/** What the key of a delivery's record starts with, if anyone who saw the delivery can make more such keys. */
export const UNSIGNED = "unsigned-";

type Records = LRUCache<string, { record: string; expires: number }>;

/** Stands in for the shared store where an instance has only itself. */
export function memoryStore(): SharedStore {
  const counts = new Map<string, number>();
  const newRecords = (): Records => new LRUCache({ maxSize: DELIVERIES_KEPT, sizeCalculation: () => 1 });
  // Apart, so that replays cannot push out the record of a write.
  const [signed, unsigned] = [newRecords(), newRecords()];
  const recordsFor = (key: string): Records => (key.startsWith(UNSIGNED) ? unsigned : signed);
  const put = async (key: string, record: string, lifetime: number): Promise<void> => {
    recordsFor(key).set(key, { record, expires: Date.now() + lifetime });
  };

  return {
    generations: {
      read: async () => Object.fromEntries(counts),
      async raise(names) {
        for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
      },
    },
    deliveries: {
      put,
      async claim(key, record, lifetime) {
        const held = recordsFor(key).get(key);
        if (held && held.expires > Date.now()) return held.record;
        await put(key, record, lifetime);
      },
      async release(key) {
        recordsFor(key).delete(key);
      },
    },
  };
}
