// Groups, repositories and publications, in the shapes of the hub's REST API.
import { createHash } from "node:crypto";
import type { HubContext } from "./graphs.ts";
import { type Item, parentOf, splitVersion } from "./publications.ts";

export type ApiVersion = "v3" | "v4";

/** What the account can see, oldest first. */
export function visibleItems({ publications, account }: HubContext): Item[] {
  return publications.items().filter(({ path }) => account.may("viewer", path));
}

export function visibleRepositories(context: HubContext): string[] {
  return [...new Set(visibleItems(context).map(({ repository }) => repository))];
}

export function visibleGroups(context: HubContext): string[] {
  const above = (path: string): string[] => (path.includes("/") ? [...above(parentOf(path)), parentOf(path)] : []);
  return [...new Set(visibleRepositories(context).flatMap(above))];
}

export function publicationOf({ path }: Item): string {
  return splitVersion(path).publication;
}

/** Ids come from paths, so they are the same after a restart. */
export function idOf(path: string): string {
  const digest = createHash("sha256").update(path).digest("hex");
  return digest.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-8$3-8$4-$5");
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function describeGroup(path: string): object {
  const parentId = path.includes("/") ? idOf(parentOf(path)) : null;
  return { id: idOf(path), name: nameOf(path), path, pathSegment: nameOf(path), parentId };
}

export function describeRepository(path: string, version: ApiVersion, { account }: HubContext): object {
  const role = ((["manager", "publisher"] as const).find((one) => account.may(one, path)) ?? "viewer").toUpperCase();
  const about = { owner: "sandbox", description: "" };
  const isPublic = account.isPublic(path);
  if (version === "v4") return { ...describeGroup(path), ...about, public: isPublic, role };
  return { id: idOf(path), name: nameOf(path), fullPath: path, ...about, status: role, publicVisibility: isPublic };
}

export function describeItem(item: Item, version: ApiVersion, { publications }: HubContext): object {
  const { path, repository, publicationDate, versioningMode, pending, details } = item;
  const described = {
    name: nameOf(publicationOf(item)),
    description: "",
    owner: "sandbox",
    publisher: "sandbox",
    schemaURIs: [],
    useVersionedBaseUri: false,
    ...details,
    id: idOf(path),
    uri: `/${path}`,
    // The hub has no such member. Programs that were written for the sandbox read it.
    path: publicationOf(item),
    repositoryId: idOf(repository),
    publicationDate,
    versioningMode,
  };
  if (version === "v3") return described;
  const sequenceId = idOf(`${publicationOf(item)}/versions`);
  return { ...described, sequenceId, sparqlEndpoint: `${publications.graph(path)}/sparql`, pending };
}
