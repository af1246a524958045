import { mkdir, mkdtemp, readdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { BundleFile } from "./compile.ts";

/** Says what a bundle needs from its platform, and marks its folder as one that a build may replace. */
export const DESCRIPTION = "laces-gateway-bundle.json";

/** Throws unless `folder` is missing, is empty or holds an earlier bundle. */
export async function checkReplaceable(folder: string): Promise<void> {
  const names = await readdir(folder).catch(ignoreMissing);
  if (names?.length && !names.includes(DESCRIPTION)) {
    throw new Error(`${folder} holds files that no build made. Move them, or choose another folder with --out.`);
  }
}

/** Writes beside `folder` and then swaps, so that it never holds half a bundle or a mix of two. */
export async function replaceFolder(folder: string, files: BundleFile[]): Promise<void> {
  await mkdir(dirname(folder), { recursive: true });
  const scratch = await mkdtemp(join(dirname(folder), ".building-"));
  const fresh = join(scratch, "new");
  try {
    await mkdir(fresh);
    for (const { name, bytes } of files) await writeFile(join(fresh, name), bytes);
    await rename(folder, join(scratch, "old")).catch(ignoreMissing);
    await rename(fresh, folder);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

function ignoreMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== "ENOENT") throw error;
}
