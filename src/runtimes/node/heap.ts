// V8 sizes its heap by the machine, and on a large one lets garbage take twice what the gateway itself needs.
// Its flags for sizes are read before any code of ours runs. These two are read at each collection.
import { PerformanceObserver } from "node:perf_hooks";
import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";
import { nodeFlags } from "../process-memory.ts";

/** The young generation doubles until it is past this. That makes 32 MiB, where Node 20 and 22 stop by themselves. */
const ENOUGH_YOUNG = 20 * 1024 * 1024;
const OLD_GROWTH_PERCENT = 30;
/** The flags are V8's own affair, so they are left alone where they have not been tried. */
const LAST_NODE_TRIED = 26;

/** For a process that is the gateway's alone. Whoever sizes the young generation has chosen for themselves. */
export function keepHeapSmall(): void {
  if (Number.parseInt(process.versions.node, 10) > LAST_NODE_TRIED || /semi.space|heap.growing/.test(nodeFlags()))
    return;
  setFlagsFromString(`--heap-growing-percent=${OLD_GROWTH_PERCENT}`);

  let mayGrow = true;
  // At each collection, since the young generation shrinks in a quiet spell and must then be let grow again.
  new PerformanceObserver(() => {
    const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space")?.space_size ?? 0;
    if (mayGrow === young < ENOUGH_YOUNG) return;
    mayGrow = !mayGrow;
    setFlagsFromString(`--semi-space-growth-factor=${mayGrow ? 2 : 1}`);
  }).observe({ type: "gc" });
}
