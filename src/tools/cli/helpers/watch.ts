import { stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";

const INTERVAL = 300;

/**
 * Calls `reload` whenever one of the files or folders changes. That gives the paths to watch from then on.
 * It polls, because file events get lost in containers and when an editor saves by renaming.
 */
export async function watchFiles(paths: string[], since: number, reload: () => Promise<string[]>): Promise<never> {
  let seen = await firstStamps(paths, since);
  for (;;) {
    await sleep(INTERVAL);
    const before = await stamps([...seen.keys()]);
    if ([...before].every(([path, stamp]) => seen.get(path) === stamp)) continue;
    const started = Date.now();
    const after = await firstStamps(await reload(), started);
    seen = new Map([...after].map(([path, stamp]) => [path, before.get(path) ?? stamp]));
  }
}

/** A path that changed while it was being loaded gets no stamp, and so is loaded again. */
async function firstStamps(paths: string[], loadStarted: number): Promise<Map<string, number>> {
  const found = await stamps(paths);
  return new Map([...found].map(([path, changed]) => [path, changed < loadStarted ? changed : Number.NaN]));
}

/** When each path last changed, or 0 while it is not there. Unlike mtime, ctime cannot be set back by a copy. */
async function stamps(paths: string[]): Promise<Map<string, number>> {
  const found = await Promise.all(paths.map((path) => stat(path).catch(() => undefined)));
  return new Map(paths.map((path, index) => [path, found[index]?.ctimeMs ?? 0]));
}
