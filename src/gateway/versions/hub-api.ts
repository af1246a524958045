// From a publication's path to its versions, through version 4 of the hub's REST API.
import { collect } from "../../model/encoding.ts";
import type { Pair } from "../../model/plan.ts";
import type { Incoming } from "../../model/platform.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import { unpinned } from "../../sparql/publication-path.ts";
import type { Client } from "../upstream/client.ts";
import type { Demand } from "../upstream/demand.ts";

export type Json = Record<string, unknown>;

/** One version, as the hub lists it. */
interface HubVersion {
  label: string;
  /** In milliseconds since 1970. */
  published: number;
  /** The hub is still loading it. */
  pending: boolean;
}

export interface Publication {
  path: string;
  repository: { id: string; path: string };
  /** The hub's own record of the newest version, or of the publication if it has none. */
  item: Json;
  isVersioned: boolean;
  /** Newest first. Labels have no order. */
  versions: HubVersion[];
}

const PAGE_SIZE = 100;
const MOST_PAGES = 1000;
/** An item may hold an icon. */
const LARGEST_PAGE = 8_000_000;

export async function findPublication(path: string, client: Client, demand: Demand): Promise<Publication> {
  const list = (route: string, ...parameters: Pair[]): AsyncIterable<Json> => paged(route, parameters, client, demand);
  // `searchText` would be quicker, but it searches names, and a name need not be the path's segment.
  for await (const found of list("repositories")) {
    const repository = { id: String(found.id), path: plainPath(found.path) };
    if (!path.startsWith(`${repository.path}/`)) continue;
    for await (const item of list("publications", ["repositoryId", repository.id], ["latestVersionsOnly", "true"])) {
      if (plainPath(item.uri) !== path && !labelOf(item, path)) continue;
      const isVersioned =
        item.versioningMode !== "NONE" && item.versioningMode !== "UNDEFINED" && !!labelOf(item, path);
      const publication: Publication = { path, repository, item, isVersioned, versions: [] };
      if (!isVersioned) return publication;
      const route = `publications/${encodeURIComponent(String(item.id))}/versions`;
      return withVersions(publication, list(route, ["sortBy", "uri"], ["sortDirection", "ASC"]), client);
    }
  }
  const detail = `The hub lists no publication ${excerpt(path, 300)} for the gateway's token. Check its path, and the token's role.`;
  throw new Problem("upstream-not-found", detail);
}

async function withVersions(
  publication: Publication,
  items: AsyncIterable<Json>,
  client: Client,
): Promise<Publication> {
  const versions: HubVersion[] = [];
  let newest: { item: Json; published: number } | undefined;
  for await (const item of items) {
    const label = labelOf(item, publication.path);
    if (label === undefined) continue;
    const pending = item.pending === true;
    const published = dateOf(item) ?? (pending ? Date.now() : invalid(client, "a version has no date"));
    versions.push({ label, published, pending });
    if (!newest || published > newest.published) newest = { item, published };
  }
  // It was listed a moment ago. To take this for "no versions" would be a change that never happened.
  if (!newest) invalid(client, "the publication's versions are missing");
  versions.sort((one, other) => other.published - one.published || (one.label < other.label ? 1 : -1));
  return { ...publication, item: newest.item, versions };
}

/** The label is only in an item's `uri`. A prefix is not enough: `signs` starts `signs-old` and `signs/extra` too. */
export function labelOf({ uri }: Json, publication: string): string | undefined {
  const path = plainPath(uri);
  return path !== publication && unpinned(path) === publication ? path.slice(path.lastIndexOf("/") + 1) : undefined;
}

/** Whether the hub's answer to an upload says so. */
export function isStillLoading(status: number, item: Json | undefined): boolean {
  return status === 202 || item?.pending === true;
}

export function dateOf({ publicationDate }: Json): number | undefined {
  const isDate = typeof publicationDate === "number" || typeof publicationDate === "string";
  const time = isDate ? new Date(publicationDate).getTime() : Number.NaN;
  return Number.isNaN(time) ? undefined : time;
}

function plainPath(given: unknown): string {
  const path = String(given)
    .replace(/^https?:\/\/[^/]*/, "")
    .replace(/^\/|\/$/g, "");
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** Reads pages until it holds `total` items, or one is empty. The hub may choose a smaller page than was asked. */
async function* paged(route: string, parameters: Pair[], client: Client, demand: Demand): AsyncIterable<Json> {
  const url = `${client.link.upstream.url}/api/v4/${route}`;
  const seen = new Set<unknown>();
  for (let page = 0; page < MOST_PAGES; page++) {
    const paging: Pair[] = [
      ["page", String(page)],
      ["pageSize", String(PAGE_SIZE)],
    ];
    const call = {
      method: "GET",
      url,
      parameters: [...parameters, ...paging],
      headers: { accept: "application/json" },
      write: false,
    };
    const { contents, total } = (await client.exchange(call, readObject, { demand, topic: "versions" })) ?? {};
    if (!Array.isArray(contents) || !contents.every((item) => item?.id !== undefined))
      invalid(client, "it is no list of items");
    const fresh: Json[] = contents.filter(({ id }) => !seen.has(id) && seen.add(id));
    yield* fresh;
    if (typeof total === "number" ? seen.size >= total || contents.length === 0 : fresh.length === 0) return;
    if (fresh.length === 0) invalid(client, "it repeats a page");
  }
  invalid(client, `it has over ${MOST_PAGES} pages`);
}

/** Gives `undefined` for a body that is not a JSON object. */
export async function readObject({ body }: Incoming): Promise<Json | undefined> {
  const bytes = await collect(body, LARGEST_PAGE);
  return bytes && objectIn(bytes);
}

export function objectIn(bytes: Uint8Array): Json | undefined {
  try {
    const value = JSON.parse(new TextDecoder().decode(bytes));
    return typeof value === "object" && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

function invalid({ link }: Client, why: string): never {
  const detail = `The answer of the REST API of "${link.upstream.name}" cannot be used: ${why}. Check its "url" and "auth".`;
  throw new Problem("upstream-invalid", detail);
}
