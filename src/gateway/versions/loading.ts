// After a 202 the hub goes on loading, so a purge comes too early: what is read next is still the old data. Until the
// hub is done, answers are cached briefly and apart.
import type { CachePolicy, Manifest } from "../../model/manifest.ts";
import type { Plan } from "../../model/plan.ts";
import type { DeliveryStore, Platform } from "../../model/platform.ts";
import type { Cache } from "../cache/cache.ts";
import { required } from "../cache/store-breaker.ts";
import { logFailure } from "../telemetry/log.ts";
import type { Client } from "../upstream/client.ts";
import { BACKGROUND, Demand } from "../upstream/demand.ts";

/** An upload. Without a version to look for, nothing shows when it is done. */
interface Load {
  until: number;
  version?: { publication: string; label: string };
}

interface Known {
  /** The hub's counter when the loads were read. It rises whenever they change. */
  count: number;
  loads: Load[];
  lookAt: number;
}

interface Parts {
  cache: Cache;
  deliveries: DeliveryStore;
  upstreams: Map<string, Client>;
  platform: Platform;
}

const FORMAT = 1;
const LONGEST_LOAD = 60 * 60_000;
const BRIEFLY = 7000;
const MOST_LOADS = 50;

export class Loading {
  /** For each upstream, the first with its URL. Those that share a hub share its loads. */
  readonly #hubs: Map<string, string>;
  readonly #parts: Parts;
  readonly #known = new Map<string, Known>();
  readonly #adapted = new WeakMap<Plan, Plan>();

  /** Gives `undefined` for a project that cannot upload. */
  static of(manifest: Manifest, parts: Parts): Loading | undefined {
    const relays = manifest.upstreams.some(
      (one) => one.kind === "laces" && one.api.some(({ method }) => method !== "GET"),
    );
    return relays || manifest.datasets.some(({ versions }) => versions) ? new Loading(manifest, parts) : undefined;
  }

  private constructor({ upstreams }: Manifest, parts: Parts) {
    this.#hubs = new Map(
      upstreams.map(({ name, url }) => [name, upstreams.find((one) => one.url === url)?.name ?? name]),
    );
    this.#parts = parts;
  }

  /** Tells all instances that the hub has accepted an upload. A failing store shows in the purge that follows. */
  async began(upstream: string, version?: Load["version"]): Promise<void> {
    const load = { until: Date.now() + LONGEST_LOAD, version };
    await this.#change(this.#hubs.get(upstream) ?? upstream, (loads) => {
      const others = loads.filter((other) => other.version || version);
      return others.length < MOST_LOADS ? [...others, load] : [{ until: load.until }];
    }).catch((error) => logFailure("loading", error, this.#parts.platform));
  }

  /** The plan as it must be cached now. */
  async adapt(plan: Plan): Promise<Plan> {
    const hub = this.#hubs.get(plan.upstream) ?? plan.upstream;
    const count = plan.cache.ttl > 0 && (await this.#parts.cache.counter(counterOf(hub)));
    if (!count) return plan;
    const loads = await this.#current(hub, count);
    const isLoading = !loads || loads.some(({ until }) => until > Date.now());
    const hubState = `${count}${isLoading ? " loading" : ""}`;
    let adapted = this.#adapted.get(plan);
    if (adapted?.hubState !== hubState) {
      adapted = { ...plan, hubState, cache: isLoading ? brief(plan.cache) : plan.cache };
      this.#adapted.set(plan, adapted);
    }
    return adapted;
  }

  /** Gives `undefined` if the store fails. */
  async #current(hub: string, count: number): Promise<Load[] | undefined> {
    let known = this.#known.get(hub);
    if (known?.count !== count) {
      const loads = await this.#read(hub).catch(() => undefined);
      if (!loads) return undefined;
      known = { count, loads, lookAt: 0 };
      this.#known.set(hub, known);
    }
    const now = Date.now();
    if (now >= known.lookAt && known.loads.some(({ until, version }) => version && until > now)) {
      const { platform } = this.#parts;
      known.lookAt = now + BRIEFLY;
      platform.defer(this.#dropFinished(hub, known.loads).catch((error) => logFailure("loading", error, platform)));
    }
    return known.loads;
  }

  async #dropFinished(hub: string, loads: Load[]): Promise<void> {
    const { listVersions } = await import("./list.ts");
    const finished = new Set<string>();
    for (const publication of new Set(loads.flatMap(({ version }) => version?.publication ?? []))) {
      const versions = await listVersions(
        publication,
        this.#parts.upstreams.get(hub) as Client,
        new Demand(BACKGROUND),
      );
      for (const { label } of versions) finished.add(`${publication} ${label}`);
    }
    const goesOn = ({ version }: Load): boolean => !version || !finished.has(`${version.publication} ${version.label}`);
    if (!loads.every(goesOn)) await this.#change(hub, (current) => current.filter(goesOn));
  }

  async #change(hub: string, change: (loads: Load[]) => Load[]): Promise<void> {
    const { cache, deliveries } = this.#parts;
    const loads = change((await this.#read(hub)).filter(({ until }) => until > Date.now()));
    await required("recording an upload", () => deliveries.put(keyOf(hub), recordOf(loads), LONGEST_LOAD));
    await cache.raise(counterOf(hub));
  }

  /** The store has no plain read. A claim gives what is there, and else leaves an empty record. */
  async #read(hub: string): Promise<Load[]> {
    const record = await required("reading the uploads", () =>
      this.#parts.deliveries.claim(keyOf(hub), recordOf([]), 1),
    );
    try {
      const { format, loads } = JSON.parse(record ?? "");
      return format === FORMAT && Array.isArray(loads) ? loads : [];
    } catch {
      return [];
    }
  }
}

function counterOf(hub: string): string {
  return `${hub}:loading`;
}

function keyOf(hub: string): string {
  return `loading/${hub}`;
}

function recordOf(loads: Load[]): string {
  return JSON.stringify({ format: FORMAT, loads });
}

function brief({ ttl, staleIfError }: CachePolicy): CachePolicy {
  return { ttl: Math.min(ttl, BRIEFLY), staleWhileRevalidate: 0, staleIfError, browserTtl: 0 };
}
