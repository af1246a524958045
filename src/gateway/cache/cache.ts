import type { Dataset, Manifest, PurgeTarget } from "../../model/manifest.ts";
import type { Plan, Result } from "../../model/plan.ts";
import type { Platform, SharedStore } from "../../model/platform.ts";
import { Problem } from "../../model/problem.ts";
import { logFailure } from "../telemetry/log.ts";
import { Demand, detached, type Requester } from "../upstream/demand.ts";
import { upstreamStatusOf } from "../upstream/failure.ts";
import { type Entry, isYoungerThan, type Place, toEntry } from "./entry.ts";
import { Generations } from "./generations.ts";
import { Keys } from "./keys.ts";
import { type Listed, MOST_LISTED, toListing } from "./listing.ts";
import { MemoryTier } from "./memory-tier.ts";
import { scheduleJob } from "./schedule.ts";
import type { Served } from "./served.ts";
import { type SharedCall, SharedCalls } from "./shared-calls.ts";
import { SharedTier } from "./shared-tier.ts";

/** How to get a plan's result from its upstream, and for whom. */
interface Origin {
  fetch(demand: Demand): Promise<Result>;
  /** Starts what `fetch` will need. It is called while the shared store is asked, if memory has nothing. */
  prepare?(): void;
  requester: Requester;
}

const BETWEEN_REVALIDATIONS = 1000;
/** How long a revalidation that has not reported back is taken to be under way. */
const REVALIDATION = 30_000;
/** The data is gone, or no longer ours to read. A 401 is only a token that has run out. */
const WITHDRAWALS = [403, 404, 410];

/** Memory, then the shared store, then the upstream. */
export class Cache {
  /** The cache of the config that has replaced this one's. A write that began here may end after that has filled. */
  successor?: Cache;
  readonly #platform: Platform;
  readonly #manifest: Manifest;
  readonly #keys: Keys;
  readonly #generations: Generations;
  readonly #memory: MemoryTier;
  readonly #shared?: SharedTier;
  readonly #calls: SharedCalls;
  /** Those made while the store is out. */
  readonly #bypasses: SharedCalls;
  readonly #revalidations = new WeakMap<Entry, { nextAt: number; handedOverAt: number }>();

  constructor(manifest: Manifest, store: SharedStore, platform: Platform) {
    this.#platform = platform;
    this.#manifest = manifest;
    this.#keys = new Keys(manifest, platform);
    this.#generations = new Generations(store.generations, manifest.purgeWithin, platform);
    this.#memory = new MemoryTier(manifest.limits.memoryCache);
    this.#shared = store.entries && new SharedTier(store.entries, platform);
    this.#calls = new SharedCalls(platform, { areCached: true });
    this.#bypasses = new SharedCalls(platform, { areCached: false });
  }

  /** Whether memory has nothing yet, so that any read will go to the shared store. */
  get isCold(): boolean {
    return this.#shared !== undefined && this.#memory.isUnused;
  }

  get bytesInMemory(): number {
    return this.#memory.size;
  }

  async through(plan: Plan, origin: Origin): Promise<Served> {
    const { requester } = origin;
    if (plan.cache.ttl === 0) return bypass(origin, new Demand(requester));
    const id = await this.#keys.idOf(plan);
    if (this.#shared && !this.#memory.has({ plan, id })) origin.prepare?.();
    const counts = await this.#generations.current();
    if (!counts) {
      const key = `${this.#generations.epoch} ${id}`;
      return this.#bypasses.join(key, requester, (call) => call.fetch((demand) => bypass(origin, demand)));
    }

    const place = { plan, id, group: this.#keys.groupOf(plan, counts) };
    const held = this.#memory.get(place);
    return (
      this.#hit(place, held, origin) ??
      this.#calls.join(flightOf(place), requester, (call) => call.miss(() => this.#miss(place, held, origin, call)))
    );
  }

  /** Fetches and stores, whatever is held. Resolves when other instances can have the entry. */
  async refresh(plan: Plan, origin: Origin): Promise<void> {
    if (plan.cache.ttl === 0) return;
    // The purge that asked for this may have been another instance's, a moment ago.
    this.#generations.forget();
    const group = await this.#groupNow(plan);
    if (group !== undefined) await this.#renew({ plan, group, id: await this.#keys.idOf(plan) }, origin);
  }

  async purge(target: PurgeTarget): Promise<void> {
    const purges = [this.#generations.raise(this.#keys.reachOf(target))];
    // The names may have changed with the config, so all of it goes.
    for (let later = this.successor; later; later = later.successor) {
      purges.push(
        later.#generations.raise(
          later.#manifest.upstreams.flatMap(({ name }) => later.#keys.reachOf({ upstream: name })),
        ),
      );
    }
    await Promise.all(purges);
  }

  /** A counter of the caller's own, which instances see as soon as they see purges. Absent while the store fails. */
  async counter(name: string): Promise<number | undefined> {
    return (await this.#generations.current())?.get(name);
  }

  raise(name: string): Promise<void> {
    return this.#generations.raise([name]);
  }

  async list({ name, upstream }: Dataset): Promise<Listed[]> {
    const group = await this.#groupNow({ upstream, dataset: name });
    if (group === undefined) throw new Problem("store-unavailable", "The shared store is failing. Try again.");
    return toListing(this.#memory.list(group), (await this.#shared?.list(group, MOST_LISTED)) ?? []);
  }

  #hit(place: Place, entry: Entry | undefined, origin: Origin): Served | undefined {
    const { ttl, staleWhileRevalidate } = place.plan.cache;
    if (!entry) return undefined;
    if (isYoungerThan(ttl, entry)) return { entry, outcome: "hit" };
    if (!isYoungerThan(ttl + staleWhileRevalidate, entry)) return undefined;
    const failed = (error: unknown): void => logFailure("revalidate", error, this.#platform, place.plan);
    this.#platform.defer(
      this.#revalidate(place, entry, { ...origin, requester: detached(origin.requester) }).catch(failed),
    );
    return { entry, outcome: "stale" };
  }

  async #miss(place: Place, held: Entry | undefined, origin: Origin, call: SharedCall): Promise<Served> {
    const looking = this.#takeShared(place, held);
    // Others may be waiting for it when this request's client goes.
    if (this.#shared) this.#platform.defer(looking);
    const known = (await looking) ?? this.#unlessWithdrawn(place, held);
    const hit = this.#hit(place, known, origin);
    if (hit) return hit;
    try {
      const served = await this.#fetch(place, origin, call, (storing) => this.#platform.defer(storing));
      return known ? { ...served, outcome: "expired" } : served;
    } catch (error) {
      const { ttl, staleIfError } = place.plan.cache;
      const stale = this.#unlessWithdrawn(place, known);
      const mayBeStale = stale && staleIfError > 0 && isYoungerThan(ttl + staleIfError, stale);
      if (!mayBeStale || !isOutage(error) || !(await this.#isCurrent(place))) throw error;
      logFailure("refresh", error, this.#platform, place.plan);
      return { entry: stale, outcome: "stale-if-error" };
    }
  }

  async #revalidate(place: Place, stale: Entry, origin: Origin): Promise<void> {
    const state = this.#revalidations.get(stale) ?? { nextAt: 0, handedOverAt: 0 };
    if (Date.now() < state.nextAt) return;
    state.nextAt = Date.now() + REVALIDATION;
    this.#revalidations.set(stale, state);
    try {
      if ((await this.#takeShared(place, stale)) || Date.now() < state.handedOverAt + REVALIDATION) return;
      if (await scheduleJob({ reason: "revalidate", plan: place.plan }, this.#platform))
        state.handedOverAt = Date.now();
      else await this.#renew(place, origin);
    } finally {
      state.nextAt = Date.now() + BETWEEN_REVALIDATIONS;
    }
  }

  async #renew(place: Place, origin: Origin): Promise<void> {
    const storing: Promise<void>[] = [];
    const follow = (one: Promise<void>): void => void storing.push(one);
    await this.#calls
      .join(flightOf(place), origin.requester, (call) => this.#fetch(place, origin, call, follow))
      .finally(() => Promise.all(storing));
  }

  /** The shared tier's entry, if it is newer than the one that we hold. */
  async #takeShared(place: Place, held: Entry | undefined): Promise<Entry | undefined> {
    const found = await this.#shared?.get(place);
    if (found && "withdrawnAt" in found) return void this.#memory.withdraw(place, found.withdrawnAt);
    const entry = this.#unlessWithdrawn(place, found);
    if (!entry || (held && held.storedAt >= entry.storedAt)) return undefined;
    if (await this.#isWorthKeeping(place)) this.#memory.put(place, entry);
    return entry;
  }

  /** `follow` gets the shared tier's write. */
  #fetch(place: Place, origin: Origin, call: SharedCall, follow: (storing: Promise<void>) => void): Promise<Served> {
    return call.fetch(async (demand) => {
      const result = await origin.fetch(demand).catch((error) => {
        if (WITHDRAWALS.includes(upstreamStatusOf(error) ?? 0)) this.#withdraw(place, follow);
        throw error;
      });
      const entry = toEntry(result);
      if (!(await this.#isWorthKeeping(place))) return { entry, outcome: "miss" };
      if (this.#shared) follow(this.#shared.put(place, entry));
      return { entry, outcome: "miss", stored: this.#memory.put(place, entry) || this.#shared !== undefined };
    });
  }

  #withdraw(place: Place, follow: (storing: Promise<void>) => void): void {
    const withdrawnAt = Date.now();
    // Once, since KV takes one write a second for a key.
    if (this.#memory.withdraw(place, withdrawnAt) && this.#shared)
      follow(this.#shared.withdraw(place, { withdrawnAt }));
  }

  #unlessWithdrawn(place: Place, entry: Entry | undefined): Entry | undefined {
    return entry && !this.#memory.isWithdrawn(place, entry) ? entry : undefined;
  }

  /** Whether no purge has come since the place was named. */
  async #isCurrent({ plan, group }: Place): Promise<boolean> {
    return (await this.#groupNow(plan)) === group;
  }

  /** Whether no purge is known to have come. One that has puts the entry out of reach anyway, so this asks no store. */
  async #isWorthKeeping({ plan, group }: Place): Promise<boolean> {
    const counts = await this.#generations.latest();
    return counts !== undefined && this.#keys.groupOf(plan, counts) === group;
  }

  async #groupNow(subject: Pick<Plan, "upstream" | "dataset">): Promise<string | undefined> {
    const counts = await this.#generations.current();
    return counts && this.#keys.groupOf(subject, counts);
  }
}

async function bypass({ fetch }: Origin, demand: Demand): Promise<Served> {
  return { entry: toEntry(await fetch(demand)), outcome: "bypass" };
}

function flightOf({ group, id }: Place): string {
  return `${group} ${id}`;
}

/** RFC 5861 §4 */
function isOutage(error: unknown): boolean {
  return error instanceof Problem && error.status >= 500;
}
