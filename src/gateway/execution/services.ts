import { MemoryBudget } from "../../memory/budget.ts";
import type { Dataset, Manifest, Upstream } from "../../model/manifest.ts";
import type { DeliveryStore, Platform } from "../../model/platform.ts";
import type { StoredQuery } from "../../model/stored-query.ts";
import type { ResultLimits } from "../../results/normalise.ts";
import { Cache } from "../cache/cache.ts";
import { memoryStore } from "../cache/memory-store.ts";
import { Callers } from "../callers/callers.ts";
import { RateLimits } from "../callers/rate-limits.ts";
import { PlanCache } from "../planning/plan-cache.ts";
import type { Client } from "../upstream/client.ts";
import { connect } from "../upstream/connect.ts";
import type { Handler } from "../upstream/fetch-sender.ts";
import { Loading } from "../versions/loading.ts";

export interface GatewayOptions {
  /** From `loadManifest`. */
  manifest: Manifest;
  /** From `nodePlatform`, or your own. */
  platform: Platform;
  /** By an upstream's name: a function that gets its requests, in place of the network. */
  handlers?: Record<string, Handler>;
  /** Stops the timers of the config's watches. */
  signal?: AbortSignal;
}

/** All that one gateway holds between requests. */
export interface Services {
  manifest: Manifest;
  platform: Platform;
  datasets: Map<string, Source>;
  upstreams: Map<string, Client>;
  callers: Callers;
  rateLimits: RateLimits;
  plans: PlanCache;
  cache: Cache;
  deliveries: DeliveryStore;
  /** Absent in a project that cannot upload to a hub. */
  loading?: Loading;
  budget: MemoryBudget;
  resultLimits: ResultLimits;
  counts: { since: number; requests: number; hits: number };
}

/** A dataset, with the upstream that it is on and its stored queries by name. */
export interface Source {
  dataset: Dataset;
  upstream: Upstream;
  queries: Map<string, StoredQuery>;
}

export function createServices({ manifest, platform, handlers = {} }: GatewayOptions): Services {
  const given = new Map(Object.entries(handlers));
  const upstreams = new Map(manifest.upstreams.map((one) => [one.name, connect(one, platform, given.get(one.name))]));
  for (const name of given.keys()) {
    if (!upstreams.has(name)) throw new Error(`There is a handler for "${name}", but no upstream by that name.`);
  }
  const sourceOf = (dataset: Dataset): Source => ({
    dataset,
    upstream: named(upstreams, dataset.upstream).link.upstream,
    queries: new Map(dataset.queries.map((query) => [query.name, query])),
  });
  const budget = MemoryBudget.of(platform.capacity);
  const store = platform.store ?? memoryStore();
  const services: Services = {
    manifest,
    platform,
    upstreams,
    datasets: new Map(manifest.datasets.map((dataset) => [dataset.name, sourceOf(dataset)])),
    callers: new Callers(manifest.callers, platform),
    rateLimits: new RateLimits(platform),
    plans: new PlanCache(),
    cache: new Cache(manifest, store, platform),
    deliveries: store.deliveries,
    counts: { since: Date.now(), requests: 0, hits: 0 },
    budget,
    resultLimits: { ...platform.capacity, resultSize: manifest.limits.resultSize, budget },
  };
  services.loading = Loading.of(manifest, services);
  return services;
}

/** For a name that comes from the manifest, which has been checked to hold what it refers to. */
export function named<T>(things: Map<string, T>, name: string): T {
  const thing = things.get(name);
  if (thing === undefined) throw new Error(`The manifest has no "${name}".`);
  return thing;
}
