import type { Item, TableClient } from "./client.ts";

/** What one item can carry beside its key and other small attributes, of DynamoDB's 400 KB. */
export const LARGEST_VALUE = 390_000;

/** Gives a table's client, and loads the SDK at its first use. */
export type OpenTable = () => Promise<TableClient>;

export function tableNamed(name: string): OpenTable {
  return async () => new (await import("./client.ts")).TableClient(name);
}

/** Each partition's name starts with the version of its items' format. */
export function partition(name: string): { S: string } {
  return { S: `v1/${name}` };
}

export function keyOf(partitionName: string, sortKey = "-"): Item {
  return { pk: partition(partitionName), sk: { S: sortKey } };
}

/** The attribute by which DynamoDB removes an item: seconds since 1970. */
export function expiry(lifetime: number): Item {
  return { expires: { N: String(Math.ceil((Date.now() + lifetime) / 1000)) } };
}

/** DynamoDB takes days to remove an expired item, and serves it until then. */
export function isLive(item: Item | undefined): item is Item {
  return Number(item?.expires?.N) > Date.now() / 1000;
}
