import type { LacesUpstream } from "../../model/manifest.ts";
import type { Plan } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import { endpointUrl, graphIri, unpinned } from "../../sparql/publication-path.ts";
import { execute } from "../execution/execute.ts";
import type { Source } from "../execution/services.ts";
import { readBytes } from "../http/body.ts";
import { type CallerContext, json, openDataset, type Reply } from "../http/context.ts";
import { single, urlPairs } from "../http/pairs.ts";
import { requesterOf } from "../http/requester.ts";
import { respond } from "../http/respond.ts";

export function versions(context: CallerContext): Promise<Reply> {
  return context.method === "GET" ? list(context) : publishVersion(context);
}

async function list(context: CallerContext): Promise<Reply> {
  const source = openDataset(context, "guest");
  const { hub, path } = publicationOf(source);
  const plan: Plan = {
    upstream: hub.name,
    dataset: source.dataset.name,
    // Nothing sends it. It is what the list of cached entries shows.
    statement: { form: "select", endpoint: endpointUrl(path, hub), text: `The versions of ${path}`, graphs: [] },
    output: { format: "rows", versionsOf: path },
    cache: source.dataset.cache,
  };
  return respond(await execute(plan, context.services, requesterOf(context)), plan, context);
}

async function publishVersion(context: CallerContext): Promise<Reply> {
  const { request, services, line } = context;
  const source = openDataset(context, "publisher");
  const { hub, path } = publicationOf(source);
  line.upstream = hub.name;
  if (!source.dataset.writable.includes(path)) {
    const why = source.dataset.publication === path ? '"writable" leaves it out' : "it is pinned to one version";
    throw new Problem("graph-not-allowed", `"${source.dataset.name}" cannot change ${path}: ${why}.`);
  }
  const [{ checkLabel }, { turtleOf }, { publish }] = await Promise.all([
    import("../versions/upload.ts"),
    import("../versions/content.ts"),
    import("../execution/publish.ts"),
  ]);
  // A form sends the field that was left blank.
  const label = single(urlPairs(request), "label") || undefined;
  if (label !== undefined) checkLabel(label);
  const bytes = await readBytes(context, services.manifest.limits.bodySize);
  const contentType = request.headers.get("content-type") ?? undefined;
  const turtle = await turtleOf({ bytes, contentType, base: graphIri(path, hub) }, context.memory);
  const published = await publish({ hub, path, label, turtle }, services, requesterOf(context));
  return { ...json(published), status: published.pending ? 202 : 201 };
}

function publicationOf({ dataset, upstream }: Source): { hub: LacesUpstream; path: string } {
  if (dataset.versions && upstream.kind === "laces" && dataset.publication) {
    return { hub: upstream, path: unpinned(dataset.publication) };
  }
  throw new Problem(
    "not-found",
    `"${dataset.name}" has no versions. A dataset on Laces gets them with "versions: true".`,
  );
}
