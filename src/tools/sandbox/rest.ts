// The routes of the hub's REST API.
import { GRAPH_TYPES, negotiate, textResponse } from "../../gateway/engine/protocol.ts";
import { Problem } from "../../model/problem.ts";
import {
  type ApiVersion,
  describeGroup,
  describeItem,
  describeRepository,
  idOf,
  nameOf,
  publicationOf,
  visibleGroups,
  visibleItems,
  visibleRepositories,
} from "./catalogue.ts";
import type { HubContext } from "./graphs.ts";
import { type Item, parentOf } from "./publications.ts";
import { publish, replaceStatements } from "./publish.ts";
import { answerSparql } from "./sparql.ts";

interface RestCall extends HubContext {
  request: Request;
  query: URLSearchParams;
  version: ApiVersion;
  /** What stands for ID in the route. */
  id: string;
}

type Routes = Record<string, (call: RestCall) => Response | Promise<Response>>;

const COMMON: Routes = {
  "GET groups": (call) => page(matching(visibleGroups(call), call).map(describeGroup), call),
  "GET groups/ID": (call) => Response.json(describeGroup(groupOf(call))),
  "GET groups/ID/subgroups": (call) => page(childrenOf(groupOf(call), visibleGroups(call)).map(describeGroup), call),
  "GET repositories/ID": (call) => Response.json(describeRepository(repositoryOf(call), call.version, call)),
  "GET publications": (call) => page(describeItems(chosenItems(call), call), call),
  "GET publications/ID": (call) => Response.json(describeItem(itemOf(call), call.version, call)),
  "GET publications/ID/statements": statements,
  "POST publications": (call) => published({ ...call, id: call.query.get("repositoryId") ?? "" }, 201),
};

const ROUTES: Record<ApiVersion, Routes> = {
  v3: {
    ...COMMON,
    "GET groups/ID/repositories": (call) => page(repositories(call, call.id), call),
    "GET repositories": (call) => Response.json(repositories(call, null)),
    "GET repositories/ID/publications": (call) => Response.json(describeItems(itemsIn(repositoryOf(call), call), call)),
    "POST repositories/ID/publications": (call) => published(call, 200),
    "GET publications/ID/sparql": query,
    "POST publications/ID/sparql": query,
  },
  v4: {
    ...COMMON,
    "GET repositories": (call) => page(repositories(call, call.query.get("groupId")), call),
    "GET publications/ID/versions": (call) => page(describeItems(versionsOf(call), call), call),
    async "PATCH publications/ID/statements/async"(call) {
      await replaceStatements(call.request, itemOf(call), call);
      return new Response(null, { status: 202 });
    },
  },
};

/** Answers the calls under `/api`. */
export async function answerRest(request: Request, path: string, context: HubContext): Promise<Response> {
  const [, given, collection, id, ...rest] = path.split("/");
  const version = given === "v1" && collection === "groups" ? "v4" : given;
  const route = [collection, ...(id ? ["ID", ...rest] : [])].join("/");
  if (version === "v3" || version === "v4") {
    const answer = ROUTES[version][`${request.method} ${route}`];
    if (answer) return answer({ ...context, request, query: new URL(request.url).searchParams, version, id: id ?? "" });
    const methods = Object.keys(ROUTES[version]).flatMap((key) => (key.endsWith(` ${route}`) ? key.split(" ", 1) : []));
    if (methods.length > 0) throw new Problem("method-not-allowed", `Use ${methods.join(" or ")}.`);
  }
  throw new Problem("not-found", "The sandbox has /api/v4/groups, repositories and publications.");
}

function groupOf(call: RestCall): string {
  return visibleGroups(call).find((path) => idOf(path) === call.id) ?? missing("group");
}

function repositoryOf(call: RestCall): string {
  return visibleRepositories(call).find((path) => idOf(path) === call.id) ?? missing("repository");
}

function itemOf(call: RestCall): Item {
  return visibleItems(call).find(({ path }) => idOf(path) === call.id) ?? missing("publication");
}

function missing(kind: string): never {
  throw new Problem("not-found", `No ${kind} that this token can read has that id.`);
}

function childrenOf(parent: string, paths: string[]): string[] {
  return paths.filter((path) => path.includes("/") && parentOf(path) === parent);
}

function matching(paths: string[], { query }: RestCall): string[] {
  const searchText = query.get("searchText")?.toLowerCase() ?? "";
  return paths.filter((path) => nameOf(path).toLowerCase().includes(searchText));
}

function repositories(call: RestCall, groupId: string | null): object[] {
  const paths = visibleRepositories(call).filter((path) => groupId === null || idOf(parentOf(path)) === groupId);
  return matching(paths, call).map((path) => describeRepository(path, call.version, call));
}

function itemsIn(repository: string, call: RestCall): Item[] {
  return visibleItems(call).filter((item) => item.repository === repository);
}

function chosenItems(call: RestCall): Item[] {
  const repositoryId = call.query.get("repositoryId");
  const inRepository = visibleItems(call).filter((item) => !repositoryId || idOf(item.repository) === repositoryId);
  const items = inRepository.filter((item) => matching([publicationOf(item)], call).length > 0);
  if (call.query.get("latestVersionsOnly") !== "true") return items;
  return [...new Map(items.map((item) => [publicationOf(item), item])).values()];
}

function versionsOf(call: RestCall): Item[] {
  const publication = publicationOf(itemOf(call));
  const items = visibleItems(call).filter((item) => publicationOf(item) === publication);
  if (call.query.get("sortBy") === "uri") items.sort((one, other) => (one.path < other.path ? -1 : 1));
  return call.query.get("sortDirection") === "DESC" ? items.reverse() : items;
}

function describeItems(items: Item[], call: RestCall): object[] {
  return items.map((item) => describeItem(item, call.version, call));
}

function page(items: object[], { query }: RestCall): Response {
  const number = Number(query.get("page") ?? 0);
  const size = Number(query.get("pageSize") ?? 100);
  if (!Number.isInteger(number) || !Number.isInteger(size) || number < 0 || size < 1) {
    throw new Problem("bad-request", "page counts from 0, and pageSize from 1.");
  }
  return Response.json({ total: items.length, contents: items.slice(number * size, (number + 1) * size) });
}

async function statements(call: RestCall): Promise<Response> {
  const { request, publications } = call;
  const graph = publications.graph(itemOf(call).path);
  const mediaType = negotiate(request.headers.get("accept") || "*/*", GRAPH_TYPES);
  const options = { dataset: { defaultGraphs: [graph], namedGraphs: [] }, mediaType, base: graph };
  return textResponse(await publications.database.query("CONSTRUCT WHERE { ?s ?p ?o }", options), mediaType);
}

function query(call: RestCall): Promise<Response> {
  return answerSparql(call.request, itemOf(call).path, call, { onlyReads: true });
}

async function published(call: RestCall, status: number): Promise<Response> {
  const item = await publish(call.request, repositoryOf(call), call);
  return Response.json(describeItem(item, call.version, call), { status: item.pending ? 202 : status });
}
