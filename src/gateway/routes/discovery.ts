// The routes that list datasets and queries, and the OpenAPI document.

import { atLeast } from "../../model/roles.ts";
import { grantedDatasets, ungranted } from "../callers/authorise.ts";
import { baseOf, type CallerContext, json, openDataset, type Reply } from "../http/context.ts";
import { flag, urlPairs } from "../http/pairs.ts";
import { describeQuery, detailQuery } from "../openapi/describe-query.ts";

export function listDatasets(context: CallerContext): Reply {
  const datasets = grantedDatasets(context.services.manifest, context.identity).map(({ dataset, role }) => {
    const { name, description, upstream, graphs = [], prefixes, versions, languages, labelProperties } = dataset;
    const aliases = graphs.map(({ alias }) => alias);
    return { name, description, role, upstream, graphs: aliases, prefixes, versions, languages, labelProperties };
  });
  if (datasets.length === 0 && context.identity.anonymous) throw ungranted("datasets", context.identity);
  return json({ datasets });
}

export function listQueries(context: CallerContext): Reply {
  const { dataset, role } = openDataset(context, "guest");
  const describe = flag(urlPairs(context.request), "with-details") ? detailQuery : describeQuery;
  return json({ queries: dataset.queries.filter((query) => atLeast(role, query.role)).map(describe) });
}

export async function openApi(context: CallerContext): Promise<Reply> {
  const { openApiDocument } = await import("../openapi/document.ts");
  // A relative server is right behind any proxy, whatever scheme and host that shows to the world.
  return json(openApiDocument(context.services.manifest, context.identity, baseOf(context) || "/"));
}
