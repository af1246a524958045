import { utf8 } from "../../model/encoding.ts";
import type { Result } from "../../model/plan.ts";
import type { Client } from "../upstream/client.ts";
import type { Demand } from "../upstream/demand.ts";
import { findPublication } from "./hub-api.ts";

/** A version, as callers see it. */
export interface Version {
  label: string;
  /** ISO 8601 */
  published: string;
  latest: boolean;
}

/** Newest first. One that the hub is still loading is not there yet. */
export async function listVersions(path: string, client: Client, demand: Demand): Promise<Version[]> {
  const { versions } = await findPublication(path, client, demand);
  return versions
    .filter(({ pending }) => !pending)
    .map(({ label, published }, index) => ({
      label,
      published: new Date(published).toISOString(),
      latest: index === 0,
    }));
}

export async function fetchVersions(path: string, client: Client, demand: Demand): Promise<Result> {
  const bytes = utf8(JSON.stringify({ versions: await listVersions(path, client, demand) }));
  return { contentType: "application/json", bytes, gzip: false, more: false };
}
