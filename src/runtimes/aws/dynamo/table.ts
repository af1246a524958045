import type { Item } from "./client.ts";

/** What one item can carry beside its key and other small attributes, of DynamoDB's 400 KB. */
export const LARGEST_VALUE = 390_000;

/** The table's client, which loads at first use. */
export function table(): Promise<typeof import("./client.ts")> {
  return import("./client.ts");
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
