import { LRUCache } from "lru-cache";
import type { SharedStore } from "../../model/platform.ts";

const DELIVERIES_KEPT = 100_000;

/** Stands in for the shared store where an instance has only itself. */
export function memoryStore(): SharedStore {
  const counts = new Map<string, number>();
  const records = new LRUCache<string, { record: string; expires: number }>({
    maxSize: DELIVERIES_KEPT,
    sizeCalculation: () => 1,
  });
  const put = async (key: string, record: string, lifetime: number): Promise<void> => {
    records.set(key, { record, expires: Date.now() + lifetime });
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
        const held = records.get(key);
        if (held && held.expires > Date.now()) return held.record;
        await put(key, record, lifetime);
      },
      async release(key) {
        records.delete(key);
      },
    },
  };
}
