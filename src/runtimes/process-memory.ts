import { totalmem } from "node:os";
import { getHeapStatistics } from "node:v8";
import type { Capacity } from "../model/platform.ts";

const MB = 1024 * 1024;
/** The gateway's own code, its manifest and its plans. */
const RESIDENT = 48 * MB;
/** The collector needs the rest to work in. */
const USABLE = 0.8;
const LEAST = 16 * MB;

/** What requests may hold together, by the heap that this process has and the memory around it. */
export function processMemory(
  total = Math.min(totalmem(), process.constrainedMemory() || Infinity),
): Required<Pick<Capacity, "memory" | "buffers">> {
  const heap = Math.min(oldSpace(), total / 2);
  return { memory: Math.max(LEAST, (heap - RESIDENT) * USABLE), buffers: total / 4 };
}

/** Those that this process was started with, as one text. */
export function nodeFlags(): string {
  return `${process.env.NODE_OPTIONS} ${process.execArgv.join(" ")}`;
}

/** V8's own figure includes the young generation, where nothing stays, and which can be the larger part. */
function oldSpace(): number {
  const stated = [...nodeFlags().matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  return Number(stated) * MB || getHeapStatistics().heap_size_limit * 0.75;
}
