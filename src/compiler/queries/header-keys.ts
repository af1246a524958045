// The keys of the `#+` header of a query file.

import { isNearMiss } from "./unknown-keys.ts";

const DESCRIBING = ["summary", "description", "tags"] as const;

/** grlc's keys for where a query goes and how it gets there. */
export const IGNORED = ["endpoint", "endpoint_in_url", "endpoint-method", "mime"] as const;

/** For the rows of a SELECT. */
export const TABLE_KEYS = ["pagination", "transform", "labels", "sortable", "pageBy", "one", "columns", "key"] as const;

export const KEYS = [
  ...DESCRIBING,
  "defaults",
  "enumerate",
  "method",
  "cache",
  "role",
  "parameters",
  "vendorSyntax",
  ...TABLE_KEYS,
  ...IGNORED,
] as const;

const HARMLESS: readonly string[] = [...DESCRIBING, ...IGNORED];

/** The keys that change what a query does, and what people might write to restrict one. */
const RESTRICTING = [
  ...KEYS.filter((key) => !HARMLESS.includes(key)),
  ...`access allow allowed auth authentication authorization caller callers claim deny disabled enum grants hidden
  internal limit max min param params pattern permission private protected public required restricted scope security
  ttl verb visibility`.split(/\s+/),
];

export function isKnownKey(key: string): boolean {
  return KEYS.some((known) => known === key);
}

export function mayRestrict(key: string): boolean {
  return !HARMLESS.includes(key) && RESTRICTING.some((word) => isNearMiss(key, word));
}
