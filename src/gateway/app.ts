// The table of routes.
import { Hono } from "hono";
import { excerpt, Problem } from "../model/problem.ts";
import type { Services } from "./execution/services.ts";
import { forCallers, json } from "./http/context.ts";
import { type Route, serve } from "./http/lifecycle.ts";
import { cacheEntries } from "./routes/cache.ts";
import { consoleFile } from "./routes/console.ts";
import { graphStore, removeTriples } from "./routes/data.ts";
import { listDatasets, listQueries, openApi } from "./routes/discovery.ts";
import { hook } from "./routes/hook.ts";
import { datasetSparql } from "./routes/sparql.ts";
import { status } from "./routes/status.ts";
import { storedQuery } from "./routes/stored-query.ts";
import { upstreamPath } from "./routes/upstreams.ts";
import { versions } from "./routes/versions.ts";

const EVERY_METHOD = ["GET", "POST", "PUT", "PATCH", "DELETE"];

export function createApp(services: Services, base = ""): Hono {
  const routes: Record<string, Route> = {
    "/datasets": [["GET"], forCallers(listDatasets)],
    "/datasets/:dataset/queries": [["GET"], forCallers(listQueries)],
    "/datasets/:dataset/queries/:name{.+}": [["GET", "POST"], storedQuery],
    "/datasets/:dataset/sparql": [["GET", "POST"], forCallers(datasetSparql)],
    "/datasets/:dataset/data": [["GET", "PUT", "POST", "DELETE"], forCallers(graphStore)],
    "/datasets/:dataset/data/delete": [["POST"], forCallers(removeTriples)],
    "/datasets/:dataset/versions": [["GET", "POST"], forCallers(versions)],
    "/datasets/:dataset/cache": [["GET", "DELETE"], forCallers(cacheEntries)],
    "/upstreams/:upstream/:path{.+}": [EVERY_METHOD, forCallers(upstreamPath)],
    "/hooks/:name": [["POST"], hook(services)],
    "/status": [["GET"], forCallers(status)],
    "/health": [["GET"], () => json({ status: "ok" })],
    "/openapi.json": [["GET"], forCallers(openApi)],
    ...(services.manifest.console && { "/": [["GET"], consoleFile], "/console/:name": [["GET"], consoleFile] }),
  };

  // No middleware and no catch-all: either would claim the paths of an app that mounts this one.
  const app = base ? new Hono().basePath(base) : new Hono();
  for (const [path, route] of Object.entries(routes)) app.all(path, serve(route, services));
  return app.notFound(serve([EVERY_METHOD, ({ hono }) => noRoute(hono.req.path)], services));
}

function noRoute(path: string): never {
  throw new Problem("not-found", `There is nothing at ${excerpt(path)}. GET /openapi.json lists the routes.`);
}
