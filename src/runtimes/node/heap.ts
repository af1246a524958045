// V8 sizes its heap by the machine, and on a large one lets garbage take as much as all else together.
// Its flags for sizes are read before any code of ours runs. These two are read at each collection.
import { constants, type PerformanceEntry, PerformanceObserver } from "node:perf_hooks";
import { getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString } from "node:v8";
import { nodeFlags } from "../process-memory.ts";

const MB = 1024 * 1024;
/** The young generation doubles until it is past this. That makes 32 MiB, where Node 20 and 22 stop by themselves. */
const ENOUGH_YOUNG = 20 * MB;
/** A full collection comes when objects, cached results and garbage take this much. */
const SOFT_LIMIT = 84 * MB;
/** When more is in use, it comes once they have grown by this share, so that filling a large heap takes linear time. */
const LEAST_PERCENT = 30;
/** The flags are V8's own affair, so they are left alone where they have not been tried. */
const LAST_NODE_TRIED = 26;

/** For a process that is the gateway's alone. Whoever sizes the young generation has chosen for themselves. */
export function keepHeapSmall(cachedBytes: () => number): void {
  const isTried = Number.parseInt(process.versions.node, 10) <= LAST_NODE_TRIED;
  if (!isTried || /semi.space|heap.growing/.test(nodeFlags())) return;

  const flags = new Map<string, number>();
  const set = (name: string, value: number): void => {
    if (flags.get(name) !== value) setFlagsFromString(`--${name}=${value}`);
    flags.set(name, value);
  };
  let liveObjects = getHeapStatistics().used_heap_size;
  const adjust = (): void => {
    // The young generation shrinks in a quiet spell, and must then be let grow again.
    const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space")?.space_size ?? 0;
    set("semi-space-growth-factor", young < ENOUGH_YOUNG ? 2 : 1);
    // The cache can fill between two full collections, so its size is asked and not measured.
    const percent = 100 * (SOFT_LIMIT / (liveObjects + cachedBytes()) - 1);
    set("heap-growing-percent", Math.max(LEAST_PERCENT, Math.round(percent)));
  };

  adjust();
  new PerformanceObserver((collections) => {
    if (collections.getEntries().some(isFull)) liveObjects = getHeapStatistics().used_heap_size;
    adjust();
  }).observe({ type: "gc" });
}

function isFull(collection: PerformanceEntry & { detail?: { kind?: number } }): boolean {
  return collection.detail?.kind === constants.NODE_PERFORMANCE_GC_MAJOR;
}
