import type { Dataset, Manifest, PurgeTarget } from "../../model/manifest.ts";
import type { Plan, Result } from "../../model/plan.ts";
import type { Platform, SharedStore } from "../../model/platform.ts";
import { Problem } from "../../model/problem.ts";
import { SingleFlight } from "../resilience/single-flight.ts";
import { logFailure } from "../telemetry/log.ts";
import { type Entry, isYoungerThan, type Place, toEntry } from "./entry.ts";
import { Generations } from "./generations.ts";
import { Keys } from "./keys.ts";
import { type Listed, MOST_LISTED, toListing } from "./listing.ts";
import { MemoryTier } from "./memory-tier.ts";
import { scheduleJob } from "./schedule.ts";
import type { Served } from "./served.ts";
import { SharedTier } from "./shared-tier.ts";

type Fetch = () => Promise<Result>;

const BETWEEN_REVALIDATIONS = 1000;
/** How long a revalidation that has not reported back is taken to be under way. */
const REVALIDATION = 30_000;

/** Memory, then the shared store, then the upstream. */
export class Cache {
  readonly #platform: Platform;
  readonly #keys: Keys;
  readonly #generations: Generations;
  readonly #memory: MemoryTier;
  readonly #shared?: SharedTier;
  readonly #singleFlight: SingleFlight<Served>;
  readonly #revalidations = new WeakMap<Entry, { nextAt: number; handedOverAt: number }>();

  constructor(manifest: Manifest, store: SharedStore, platform: Platform) {
    this.#platform = platform;
    this.#keys = new Keys(manifest);
    this.#generations = new Generations(store.generations, platform);
    this.#memory = new MemoryTier(manifest.limits.memoryCache);
    this.#shared = store.entries && new SharedTier(store.entries, platform);
    this.#singleFlight = new SingleFlight(platform);
  }

  async through(plan: Plan, fetch: Fetch): Promise<Served> {
    if (plan.cache.ttl === 0) return bypass(fetch);
    const id = await this.#keys.idOf(plan);
    const counts = await this.#generations.current();
    if (!counts) return this.#collapse(`${this.#generations.epoch} ${id}`, () => bypass(fetch));

    const place = { plan, id, group: this.#keys.groupOf(plan, counts) };
    const held = this.#memory.get(place);
    return this.#hit(place, held, fetch) ?? this.#collapse(flightOf(place), () => this.#miss(place, held, fetch));
  }

  /** Fetches and stores, whatever is held. Resolves when other instances can have the entry. */
  async refresh(plan: Plan, fetch: Fetch): Promise<void> {
    if (plan.cache.ttl === 0) return;
    // The purge that asked for this may have been another instance's, a moment ago.
    this.#generations.forget();
    const group = await this.#groupNow(plan);
    if (group !== undefined) await this.#renew({ plan, group, id: await this.#keys.idOf(plan) }, fetch);
  }

  purge(target: PurgeTarget): Promise<void> {
    return this.#generations.raise(this.#keys.reachOf(target));
  }

  async list({ name, upstream }: Dataset): Promise<Listed[]> {
    const group = await this.#groupNow({ upstream, dataset: name });
    if (group === undefined) throw new Problem("store-unavailable", "The shared store is failing. Try again.");
    return toListing(this.#memory.list(group), (await this.#shared?.list(group, MOST_LISTED)) ?? []);
  }

  #hit(place: Place, entry: Entry | undefined, fetch: Fetch): Served | undefined {
    const { ttl, staleWhileRevalidate } = place.plan.cache;
    if (!entry) return undefined;
    if (isYoungerThan(ttl, entry)) return { entry, outcome: "hit" };
    if (!isYoungerThan(ttl + staleWhileRevalidate, entry)) return undefined;
    const failed = (error: unknown): void => logFailure("revalidate", error, this.#platform, place.plan);
    this.#platform.defer(this.#revalidate(place, entry, fetch).catch(failed));
    return { entry, outcome: "stale" };
  }

  async #miss(place: Place, held: Entry | undefined, fetch: Fetch): Promise<Served> {
    const known = (await this.#takeShared(place, held)) ?? held;
    const hit = this.#hit(place, known, fetch);
    if (hit) return hit;
    try {
      const served = await this.#fetch(place, fetch, (storing) => this.#platform.defer(storing));
      return known ? { ...served, outcome: "expired" } : served;
    } catch (error) {
      const { ttl, staleIfError } = place.plan.cache;
      const mayBeStale = known && staleIfError > 0 && isYoungerThan(ttl + staleIfError, known);
      if (!mayBeStale || !isOutage(error) || !(await this.#isCurrent(place))) throw error;
      logFailure("refresh", error, this.#platform, place.plan);
      return { entry: known, outcome: "stale-if-error" };
    }
  }

  async #revalidate(place: Place, stale: Entry, fetch: Fetch): Promise<void> {
    const state = this.#revalidations.get(stale) ?? { nextAt: 0, handedOverAt: 0 };
    if (Date.now() < state.nextAt) return;
    state.nextAt = Date.now() + REVALIDATION;
    this.#revalidations.set(stale, state);
    try {
      if ((await this.#takeShared(place, stale)) || Date.now() < state.handedOverAt + REVALIDATION) return;
      if (await scheduleJob({ reason: "revalidate", plan: place.plan }, this.#platform))
        state.handedOverAt = Date.now();
      else await this.#renew(place, fetch);
    } finally {
      state.nextAt = Date.now() + BETWEEN_REVALIDATIONS;
    }
  }

  async #renew(place: Place, fetch: Fetch): Promise<void> {
    const storing: Promise<void>[] = [];
    await this.#fetch(place, fetch, (one) => storing.push(one));
    await Promise.all(storing);
  }

  /** The shared tier's entry, if it is newer than the one that we hold. */
  async #takeShared(place: Place, held: Entry | undefined): Promise<Entry | undefined> {
    const entry = await this.#shared?.get(place);
    if (!entry || (held && held.storedAt >= entry.storedAt)) return undefined;
    if (await this.#isCurrent(place)) this.#memory.put(place, entry);
    return entry;
  }

  /** A flight of its own, which warming and revalidating share with a miss. `follow` gets the shared tier's write. */
  #fetch(place: Place, fetch: Fetch, follow: (storing: Promise<void>) => void): Promise<Served> {
    return this.#collapse(`fetch ${flightOf(place)}`, async () => {
      const entry = toEntry(await fetch());
      if (!(await this.#isCurrent(place))) return { entry, outcome: "miss" };
      if (this.#shared) follow(this.#shared.put(place, entry));
      return { entry, outcome: "miss", stored: this.#memory.put(place, entry) || this.#shared !== undefined };
    });
  }

  async #collapse(key: string, work: () => Promise<Served>): Promise<Served> {
    let led = false;
    const served = await this.#singleFlight.share(key, () => {
      led = true;
      return work();
    });
    return led ? served : { ...served, collapsed: true };
  }

  /** Whether no purge has come since the place was named. */
  async #isCurrent({ plan, group }: Place): Promise<boolean> {
    return (await this.#groupNow(plan)) === group;
  }

  async #groupNow(subject: Pick<Plan, "upstream" | "dataset">): Promise<string | undefined> {
    const counts = await this.#generations.current();
    return counts && this.#keys.groupOf(subject, counts);
  }
}

async function bypass(fetch: Fetch): Promise<Served> {
  return { entry: toEntry(await fetch()), outcome: "bypass" };
}

function flightOf({ group, id }: Place): string {
  return `${group} ${id}`;
}

/** RFC 5861 §4 */
function isOutage(error: unknown): boolean {
  return error instanceof Problem && error.status >= 500;
}
