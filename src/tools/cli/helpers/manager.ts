// The caller that a command or the demo acts as.
import { randomUUID } from "node:crypto";
import { sha256Hex } from "../../../model/encoding.ts";
import type { Caller, Manifest } from "../../../model/manifest.ts";

/** A caller who manages every dataset and upstream, with a key that lasts as long as this process. */
export async function makeManager(
  name: string,
  { datasets, upstreams }: Manifest,
): Promise<{ caller: Caller; key: string }> {
  const key = randomUUID();
  const grants = [
    ...datasets.map((dataset) => ({ role: "manager" as const, dataset: dataset.name })),
    ...upstreams.map((upstream) => ({ role: "manager" as const, upstream: upstream.name, path: "" })),
  ];
  return { key, caller: { name, anonymous: false, apiKeys: [await sha256Hex(key)], origins: [], grants } };
}
