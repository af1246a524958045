import type { Platform } from "../../model/platform.ts";
import { type CallerContext, json, noContent, openDataset, type Reply } from "../http/context.ts";

export async function cacheEntries(context: CallerContext): Promise<Reply> {
  const { cache, platform } = context.services;
  const { dataset } = openDataset(context, "manager");
  if (context.method === "GET") return json({ purges: reachOfPurges(platform), entries: await cache.list(dataset) });
  await cache.purge({ dataset: dataset.name });
  return noContent();
}

export function reachOfPurges({ store }: Platform): "shared" | "per-instance" {
  return store ? "shared" : "per-instance";
}
