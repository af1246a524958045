import type { Platform } from "../../model/platform.ts";
import { type CallersVisit, json, noContent, openDataset, type Reply } from "../http/context.ts";

export async function cacheEntries(visit: CallersVisit): Promise<Reply> {
  const { cache, platform } = visit.services;
  const { dataset } = openDataset(visit, "manager");
  if (visit.method === "GET") return json({ purges: reachOfPurges(platform), entries: await cache.list(dataset) });
  await cache.purge({ dataset: dataset.name });
  return noContent();
}

export function reachOfPurges({ store }: Platform): "shared" | "per-instance" {
  return store ? "shared" : "per-instance";
}
