import { sha256Hex } from "../../model/encoding.ts";

/** Adds a digest of the settings, which keeps the answers of one deploy from being served by a different one. */
export async function withRevision<Settings extends object>(
  settings: Settings,
): Promise<Settings & { revision: string }> {
  const digest = await sha256Hex(JSON.stringify(settings));
  return { ...settings, revision: digest.slice(0, 16) };
}
