import { readSummary, type Summary } from "./entry.ts";

export const MOST_LISTED = 1000;

export interface Listed extends Pick<Summary, "query" | "text" | "format" | "size"> {
  /** In seconds. */
  age: number;
  tier: "memory" | "shared";
}

/** The entries behind two tiers' summaries, youngest first. One that both hold counts as memory's. */
export function toListing(memory: string[], shared: string[]): Listed[] {
  const byId = new Map<string, Listed>();
  for (const [tier, summaries] of [["shared", shared] as const, ["memory", memory] as const]) {
    for (const { id, query, text, format, size, storedAt } of summaries.flatMap((one) => readSummary(one) ?? [])) {
      byId.set(id, { query, text, format, size, age: Math.max(0, Math.floor((Date.now() - storedAt) / 1000)), tier });
    }
  }
  return [...byId.values()].sort((one, other) => one.age - other.age).slice(0, MOST_LISTED);
}
