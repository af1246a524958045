import { createHash } from "node:crypto";
import { GRAPH_TYPES, negotiate, textResponse } from "../../gateway/engine/protocol.ts";
import { Problem } from "../../model/problem.ts";
import type { HubContext } from "./graphs.ts";
import { splitVersion } from "./publications.ts";
import { readUpload } from "./upload.ts";

/** A group, a repository or a publication. */
interface Item {
  id: string;
  name: string;
  path: string;
}

/** Answers the calls under `/api`. */
export async function answerRest(request: Request, path: string, context: HubContext): Promise<Response> {
  const [, version, collection = "", id, detail, ...rest] = path.split("/");
  const query = new URL(request.url).searchParams;
  const isKnown = version === "v3" || version === "v4" || (version === "v1" && collection === "groups");
  const items = isKnown && rest.length === 0 ? list(collection, query, context) : undefined;
  if (!items) throw new Problem("not-found", "The sandbox has /api/v4/groups, repositories and publications.");

  if (request.method === "POST" && collection === "publications" && !id) return publish(request, query, context);
  if (request.method !== "GET") throw new Problem("method-not-allowed", "Use GET, or POST to publish.");
  if (!id) return Response.json(version === "v3" ? page(items, query) : { contents: items });

  const item = items.find((candidate) => candidate.id === id);
  if (item && detail === undefined) return Response.json(item);
  if (item && detail === "statements" && collection === "publications") return statements(request, item, context);
  throw new Problem("not-found", `There is no such item among the ${collection} that this token can read.`);
}

/** What the account can see. A path's last segment is the publication, and the one before it the repository. */
function list(collection: string, query: URLSearchParams, context: HubContext): Item[] | undefined {
  const { publications, account } = context;
  const readable = publications.paths().filter((path) => !splitVersion(path).label && account.may("viewer", path));
  const repositories = readable.map(parentOf);
  const searchText = query.get("searchText")?.toLowerCase() ?? "";
  const repositoryId = query.get("repositoryId");
  const found = (paths: string[]): Item[] =>
    [...new Set(paths)].map(itemAt).filter(({ name }) => name.toLowerCase().includes(searchText));

  if (collection === "groups") return found(repositories.flatMap(ancestorsOf));
  if (collection === "repositories") return found(repositories);
  if (collection !== "publications") return undefined;
  return found(readable)
    .map((item) => describePublication(item.path, context))
    .filter((item) => repositoryId === null || item.repositoryId === repositoryId);
}

function describePublication(
  path: string,
  context: HubContext,
): Item & { repositoryId: string; uri: string; versions: string[] } {
  return {
    ...itemAt(path),
    repositoryId: itemAt(parentOf(path)).id,
    uri: context.publications.graph(path),
    versions: context.publications.labels(path),
  };
}

function page(items: Item[], query: URLSearchParams): { contents: Item[]; total: number } {
  const number = Number(query.get("page") ?? 0);
  const size = Number(query.get("pageSize") ?? 100);
  if (!Number.isInteger(number) || !Number.isInteger(size) || number < 0 || size < 1) {
    throw new Problem("bad-request", "page counts from 0, and pageSize from 1.");
  }
  return { contents: items.slice(number * size, (number + 1) * size), total: items.length };
}

function statements(request: Request, { path }: Item, { publications }: HubContext): Response {
  const mediaType = negotiate(request.headers.get("accept") || "*/*", GRAPH_TYPES);
  const graph = publications.graph(path);
  const options = { dataset: { defaultGraphs: [graph], namedGraphs: [] }, mediaType, base: graph };
  return textResponse(publications.database.query("CONSTRUCT WHERE { ?s ?p ?o }", options), mediaType);
}

async function publish(request: Request, query: URLSearchParams, context: HubContext): Promise<Response> {
  const { publications, account } = context;
  const repositories = publications.paths().map((path) => itemAt(parentOf(splitVersion(path).publication)));
  const repository = repositories.find(({ id }) => id === query.get("repositoryId"));
  if (!repository) throw new Problem("not-found", "Give as repositoryId an id from /api/v4/repositories.");
  account.requireRole("publisher", repository.path);

  const { name, versionLabel, content } = await readUpload(request);
  const path = `${repository.path}/${name}`;
  const labels = publications.labels(path);
  const label = versionLabel ?? nextNumber(labels);
  if (labels.includes(label)) throw new Problem("bad-request", `${path} has a version ${label} already.`);

  publications.publish(`${path}/versions/${label}`, content);
  return Response.json(describePublication(path, context), { status: 201 });
}

function nextNumber(labels: string[]): string {
  let number = labels.length + 1;
  while (labels.includes(String(number))) number++;
  return String(number);
}

/** Ids come from paths, so they are the same after a restart. */
function itemAt(path: string): Item {
  const id = createHash("sha256").update(path).digest("hex").slice(0, 16);
  return { id, name: path.slice(path.lastIndexOf("/") + 1), path };
}

function parentOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/"));
}

function ancestorsOf(path: string): string[] {
  const segments = path.split("/");
  return segments.slice(1).map((_, index) => segments.slice(0, index + 1).join("/"));
}
