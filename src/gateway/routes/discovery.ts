import { ungranted } from "../callers/authorise.ts";
import { atLeast } from "../../model/roles.ts";
import type { Dataset, Role } from "../../model/manifest.ts";
import { describeQuery } from "../openapi/describe-query.ts";
import { baseOf, type CallersVisit, json, openDataset, type Reply } from "../http/context.ts";

export function listDatasets(visit: CallersVisit): Reply {
  const datasets = granted(visit).map(({ dataset, role }) => {
    const { name, description, upstream, graphs = [], prefixes, versions } = dataset;
    return { name, description, role, upstream, graphs: graphs.map(({ alias }) => alias), prefixes, versions };
  });
  if (datasets.length === 0 && visit.identity.anonymous) throw ungranted("datasets", visit.identity);
  return json({ datasets });
}

export function listQueries(visit: CallersVisit): Reply {
  const { dataset, role } = openDataset(visit, "guest");
  return json({ queries: dataset.queries.filter((query) => atLeast(role, query.role)).map(describeQuery) });
}

export async function openApi(visit: CallersVisit): Promise<Reply> {
  const { openApiDocument } = await import("../openapi/document.ts");
  const { grants, anonymous } = visit.identity;
  // A relative server is right behind any proxy, whatever scheme and host that shows to the world.
  const view = { datasets: granted(visit), server: baseOf(visit) || "/", grants, anonymous };
  return json(openApiDocument({ manifest: visit.services.manifest, ...view }));
}

function granted({ identity, services }: CallersVisit): { dataset: Dataset; role: Role }[] {
  return services.manifest.datasets.flatMap((dataset) => {
    const role = identity.roles.get(dataset.name);
    return role ? [{ dataset, role }] : [];
  });
}
