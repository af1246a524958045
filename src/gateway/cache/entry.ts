import type { CachePolicy } from "../../model/manifest.ts";
import type { Format, Plan, Result } from "../../model/plan.ts";
import { excerpt } from "../../model/problem.ts";
import { fingerprint } from "./fingerprint.ts";

/** A result, and when the upstream gave it. */
export interface Entry {
  result: Result;
  etag: string;
  storedAt: number;
}

/** Where a plan's entry is kept. A purge changes the group, and so leaves the old entry out of reach. */
export interface Place {
  plan: Plan;
  group: string;
  id: string;
}

/** What a manager is shown of an entry. Stores keep it beside the record, so that a list reads no result. */
export interface Summary {
  version: 1;
  id: string;
  query?: string;
  text: string;
  format: Format;
  size: number;
  storedAt: number;
  expires: number;
}

export function toEntry(result: Result): Entry {
  const { bytes, more, maxRows } = result;
  // Weak, because the same tag serves the gzipped and the plain form (RFC 9110 §8.8.3.3).
  const etag = `W/"${fingerprint(bytes)}${more ? "-more" : ""}${maxRows === undefined ? "" : `-${maxRows}`}"`;
  return { result, etag, storedAt: Date.now() };
}

/** How long after it was stored an entry can be of any use. */
export function lifetimeOf({ ttl, staleWhileRevalidate, staleIfError }: CachePolicy): number {
  return ttl + Math.max(staleWhileRevalidate, staleIfError);
}

export function isYoungerThan(age: number, { storedAt }: Entry): boolean {
  return Date.now() - storedAt < age;
}

export function summarise({ plan, id }: Place, { result, storedAt }: Entry): string {
  const summary: Summary = {
    version: 1,
    id,
    query: plan.query,
    text: excerpt(plan.statement.text, 160),
    format: plan.output.format,
    size: result.bytes.length,
    storedAt,
    expires: storedAt + lifetimeOf(plan.cache),
  };
  return JSON.stringify(summary);
}

export function readSummary(text: string): Summary | undefined {
  try {
    const summary = JSON.parse(text) as Summary;
    return summary.version === 1 && summary.expires > Date.now() ? summary : undefined;
  } catch {
    return undefined;
  }
}
