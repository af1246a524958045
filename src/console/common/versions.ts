import type { Version } from "../../gateway/versions/list.ts";
import { type Dataset, pathOf, read } from "./api.ts";

/** Newest first. A hub may keep the list from a token that can read the versions themselves. */
export async function versionsOf({ name, versions }: Dataset): Promise<Version[]> {
  if (!versions) return [];
  const listing = await read<{ versions: Version[] }>(pathOf("datasets", name, "versions")).catch(() => undefined);
  return listing?.versions ?? [];
}

export function describeVersion({ published, latest }: Version): string {
  return `${published.slice(0, 10)}${latest ? ", latest" : ""}`;
}
