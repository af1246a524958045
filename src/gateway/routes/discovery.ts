// The routes that list datasets and queries, and the OpenAPI document.

import type { Dataset, Role } from "../../model/manifest.ts";
import { atLeast } from "../../model/roles.ts";
import { ungranted } from "../callers/authorise.ts";
import { baseOf, type CallerContext, json, openDataset, type Reply } from "../http/context.ts";
import { describeQuery } from "../openapi/describe-query.ts";

export function listDatasets(context: CallerContext): Reply {
  const datasets = granted(context).map(({ dataset, role }) => {
    const { name, description, upstream, graphs = [], prefixes, versions } = dataset;
    return { name, description, role, upstream, graphs: graphs.map(({ alias }) => alias), prefixes, versions };
  });
  if (datasets.length === 0 && context.identity.anonymous) throw ungranted("datasets", context.identity);
  return json({ datasets });
}

export function listQueries(context: CallerContext): Reply {
  const { dataset, role } = openDataset(context, "guest");
  return json({ queries: dataset.queries.filter((query) => atLeast(role, query.role)).map(describeQuery) });
}

export async function openApi(context: CallerContext): Promise<Reply> {
  const { openApiDocument } = await import("../openapi/document.ts");
  const { grants, anonymous } = context.identity;
  // A relative server is right behind any proxy, whatever scheme and host that shows to the world.
  const view = { datasets: granted(context), server: baseOf(context) || "/", grants, anonymous };
  return json(openApiDocument({ manifest: context.services.manifest, ...view }));
}

function granted({ identity, services }: CallerContext): { dataset: Dataset; role: Role }[] {
  return services.manifest.datasets.flatMap((dataset) => {
    const role = identity.roles.get(dataset.name);
    return role ? [{ dataset, role }] : [];
  });
}
