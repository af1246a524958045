import type { CachePolicy } from "../../model/manifest.ts";
import type { Entry } from "./entry.ts";

/** An entry, and how the cache came by it. */
export interface Served {
  entry: Entry;
  /**
   * | outcome        | the entry is                                            |
   * |----------------|---------------------------------------------------------|
   * | hit            | fresh                                                   |
   * | stale          | old, and being renewed for the next caller              |
   * | miss           | the upstream's, as the cache had none                   |
   * | expired        | the upstream's, as the cache's was too old              |
   * | stale-if-error | old, as the upstream failed                             |
   * | bypass         | the upstream's, as the cache is off or its store is out |
   */
  outcome: "hit" | "stale" | "miss" | "expired" | "stale-if-error" | "bypass";
  stored?: boolean;
  /** The policy that was used in the place of the plan's. */
  policy?: CachePolicy;
  /** Whether it came from another request's call. */
  collapsed?: boolean;
}

export function isHit({ outcome }: Served): boolean {
  return outcome === "hit" || outcome === "stale";
}
