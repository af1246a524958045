// A paged answer links to its neighbours, so its cache entry depends on the path at which the gateway is mounted. Only
// a request shows that path, and a watch has none. So requests record it, for whichever instance has the watch's turn.
import { required } from "../cache/store-breaker.ts";
import type { Services } from "../execution/services.ts";
import { logFailure } from "../telemetry/log.ts";

const KEY = "mounts";
const FORMAT = 1;
const KEPT = 365 * 86_400_000;
/** A mount with a parameter in it has any number of paths, and each costs a query to warm. */
const MOST = 4;

const noted = new WeakMap<Services, string[]>();

/** For a call of a paged query. An instance records each path once, behind its answer. */
export function noteMount(base: string, services: Services): void {
  const isWarmed = services.manifest.watches?.some(({ actions }) => actions.some(({ kind }) => kind === "warm"));
  const known = noted.get(services) ?? [];
  if (base === "" || !isWarmed || known.includes(base) || known.length >= MOST) return;
  noted.set(services, [...known, base]);
  services.platform.defer(record(base, services).catch((error) => logFailure("mount", error, services.platform)));
}

/** The root, and the latest paths that any instance has recorded. */
export async function mountsOf(services: Services): Promise<string[]> {
  return ["", ...(await recorded(services).catch(() => []))];
}

async function record(base: string, services: Services): Promise<void> {
  const bases = [...new Set([base, ...(await recorded(services))])].slice(0, MOST);
  await required("recording a mount", () => services.deliveries.put(KEY, recordOf(bases), KEPT));
}

/** The store has no plain read. A claim gives what is there, and else leaves an empty record. */
async function recorded({ deliveries }: Services): Promise<string[]> {
  const held = await required("reading the mounts", () => deliveries.claim(KEY, recordOf([]), 1));
  try {
    const { format, bases } = JSON.parse(held ?? "");
    return format === FORMAT && Array.isArray(bases) ? bases : [];
  } catch {
    return [];
  }
}

function recordOf(bases: string[]): string {
  return JSON.stringify({ format: FORMAT, bases });
}
