import { demand } from "../callers/authorise.ts";
import type { Limits } from "../../model/manifest.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import type { Pairs } from "../planning/arguments.ts";
import { queryPath } from "../planning/path.ts";
import { planStoredQuery } from "../planning/stored-query.ts";
import { FORM, mediaTypeOf, parseJson, readText, unsupported } from "../http/body.ts";
import { carryOut } from "../http/respond.ts";
import { formLimit, parsePairs, urlPairs } from "../http/pairs.ts";
import type { Plans } from "../planning/plan-cache.ts";
import { allowOnly } from "../http/lifecycle.ts";
import { baseOf, type CallersVisit, openDataset, type Reply } from "../http/context.ts";

export async function storedQuery(visit: CallersVisit, plans: Plans): Promise<Reply> {
  const { context, request, method, identity, services } = visit;
  const { limits } = services.manifest;
  const { dataset, upstream, queries, role } = openDataset(visit, "guest");
  const name = context.req.param("name") ?? "";
  const query = queries.get(name);
  if (!query) {
    const advice = `GET /datasets/${dataset.name}/queries lists them.`;
    throw new Problem("not-found", `"${dataset.name}" has no stored query "${excerpt(name)}". ${advice}`);
  }
  demand(query.role, role, dataset.name, identity);
  allowOnly(query.methods, method);

  const body = method === "POST" ? await readText(request, bodyLimit(request, limits)) : undefined;
  const plan = await plans.of(visit, body, () => {
    const values = [...urlPairs(request), ...bodyPairs(request, body)];
    const accept = request.headers.get("accept") ?? undefined;
    const path = queryPath(baseOf(visit), dataset.name, query.name);
    return planStoredQuery(query, { dataset, upstream, limits }, { values, accept, path });
  });
  return carryOut(plan, visit);
}

/** Parsed JSON can take fifty times its length in memory, so it gets less room than a form. */
function bodyLimit(request: Request, limits: Limits): number {
  return mediaTypeOf(request) === FORM ? formLimit(limits) : Math.min(limits.querySize, limits.bodySize);
}

function bodyPairs(request: Request, body: string | undefined): Pairs {
  if (!body) return [];
  const type = mediaTypeOf(request);
  if (type === FORM) return parsePairs(body);
  if (type !== "application/json") throw unsupported(request, "application/json or a form");
  const members = parseJson(body);
  if (typeof members === "object" && members !== null && !Array.isArray(members)) return Object.entries(members);
  throw new Problem("bad-request", "The body must be a JSON object, with a member for each parameter.");
}
