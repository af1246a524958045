import { sha256Hex } from "../../model/encoding.ts";
import type { Dataset, Manifest, PurgeTarget } from "../../model/manifest.ts";
import type { Plan } from "../../model/plan.ts";
import type { Platform } from "../../model/platform.ts";
import { unpinned } from "../../sparql/publication-path.ts";
import type { Counts } from "./generations.ts";

// A generation is named for a dataset, for an upstream ("hub:"), or for an upstream's drop-in route ("hub:*").

/** Names the places of entries, and the generations that a purge must raise to reach them. */
export class Keys {
  readonly #manifest: Manifest;
  readonly #revisions: Map<string, string>;
  readonly #sha256Hex: (text: string) => string | Promise<string>;
  readonly #ids = new WeakMap<Plan, string>();

  constructor(manifest: Manifest, platform: Pick<Platform, "sha256Hex">) {
    this.#sha256Hex = platform.sha256Hex ?? sha256Hex;
    this.#manifest = manifest;
    this.#revisions = new Map([
      ...manifest.upstreams.map(({ name, revision }) => [`${name}:`, revision] as const),
      ...manifest.datasets.map(({ name, revision }) => [name, revision] as const),
    ]);
  }

  /** A digest of all that decides an answer but the data, so that a deploy that changes any of it changes the id. */
  idOf(plan: Plan): string | Promise<string> {
    return this.#ids.get(plan) ?? this.#digest(plan);
  }

  async #digest(plan: Plan): Promise<string> {
    const { upstream, dataset = "", query, statement, output, lookups, hubState } = plan;
    const revisions = [this.#revisions.get(`${upstream}:`), this.#revisions.get(dataset)];
    // What later releases added is left out where it is not used, so that the ids of released projects stay.
    const parts = [upstream, dataset, query, revisions, statement, output, ...[lookups, hubState].filter(Boolean)];
    const id = await this.#sha256Hex(JSON.stringify(parts));
    this.#ids.set(plan, id);
    return id;
  }

  groupOf({ upstream, dataset }: Pick<Plan, "upstream" | "dataset">, counts: Counts): string {
    const own = dataset ?? `${upstream}:*`;
    return `${own}:${counts.get(`${upstream}:`) ?? 0}.${counts.get(own) ?? 0}`;
  }

  reachOf(target: PurgeTarget): string[] {
    if ("upstream" in target) return this.#twinsOf(target.upstream).map((upstream) => `${upstream}:`);
    const { datasets } = this.#manifest;
    const purged = datasets.find(({ name }) => name === target.dataset);
    if (!purged) return [];
    const twins = this.#twinsOf(purged.upstream);
    const sharing = datasets.filter((other) => twins.includes(other.upstream) && shareGraph(purged, other));
    const dropIns = purged.publication === undefined ? [] : twins.map((upstream) => `${upstream}:*`);
    return [...new Set([purged, ...sharing].map(({ name }) => name)), ...dropIns];
  }

  /** Upstreams with one URL, such as a hub under two tokens, hold the same data. */
  #twinsOf(upstream: string): string[] {
    const { upstreams } = this.#manifest;
    const url = upstreams.find(({ name }) => name === upstream)?.url;
    return upstreams.filter((other) => other.url === url).map(({ name }) => name);
  }
}

/** An open dataset reads every graph. */
function shareGraph(one: Dataset, other: Dataset): boolean {
  if (!one.graphs || !other.graphs) return true;
  const graphs = new Set(graphsOf(one));
  return graphsOf(other).some((graph) => graphs.has(graph));
}

function graphsOf({ publication, graphs = [] }: Dataset): string[] {
  const targets = graphs.map(({ target }) => target);
  return publication === undefined ? targets : [publication, ...targets].map(unpinned);
}
