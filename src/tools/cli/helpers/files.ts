import { randomUUID } from "node:crypto";
import { mkdir, open, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileError } from "../../../files/text-file.ts";

type Content = string | Uint8Array | AsyncIterable<Uint8Array>;

export const OWNER_ONLY = 0o600;

/** Writes a file whole or not at all: what was there stays until the last byte is in. */
export async function replaceFile(path: string, content: Content, mode?: number): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const earlier = await stat(target).catch(() => undefined);
  const draft = join(dirname(target), `.${randomUUID()}.part`);
  try {
    // A pipe or a device such as /dev/null is written to, and must never be replaced.
    if (earlier && !earlier.isFile()) return await writeFile(path, content);
    await mkdir(dirname(target), { recursive: true });
    await writeFile(draft, content, { mode: mode ?? earlier?.mode });
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw fileError(path, error);
  }
}

/** Writes a file unless something has that name already, and says whether it did. */
export async function createFile(path: string, content: string, mode?: number): Promise<boolean> {
  try {
    await mkdir(dirname(path), { recursive: true });
    // Opening exclusively takes the name, so that nothing that appears meanwhile is replaced.
    await (await open(path, "wx", mode)).close();
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === "EEXIST" && syscall === "open") return false;
    throw fileError(path, error);
  }
  await replaceFile(path, content).catch(async (error) => {
    await rm(path);
    throw error;
  });
  return true;
}
