import { ALL_PAGES, WITH_TOTAL } from "../../../gateway/planning/controls.ts";
import { withoutPaging } from "../../../gateway/planning/paging.ts";
import { queryPath } from "../../../gateway/planning/stored-query.ts";
import type { Dataset, Manifest } from "../../../model/manifest.ts";
import { excerpt } from "../../../model/problem.ts";
import type { StoredQuery } from "../../../model/stored-query.ts";
import { errorOf, ownGateway } from "./own-gateway.ts";
import { UsageError } from "./terminal.ts";

/** Runs one of the queries. Rejects with the problem, in words. */
export type StoredCall = (query: StoredQuery, values: URLSearchParams) => Promise<Response>;

export async function storedCalls(manifest: Manifest, dataset: Dataset, config: string): Promise<StoredCall> {
  const queries = dataset.queries.map(forCommand);
  const call = await ownGateway({ ...manifest, datasets: [{ ...dataset, queries }], hooks: [] }, config);
  return async ({ name }, values) => {
    const outcome = await call(queryPath("", dataset.name, name), values);
    if (!outcome.refusal) return outcome.response;
    throw errorOf(outcome.refusal);
  };
}

/** Whoever runs a command has no JWT, and could read all of the data anyway. So a claim is given as any parameter is. */
function forCommand(query: StoredQuery): StoredQuery {
  return { ...query, methods: ["POST"], parameters: query.parameters.map(({ claim: _, ...parameter }) => parameter) };
}

/** Pages are for frontends. A command gives the whole result, unless it is told how to page. */
export function asAsked(query: StoredQuery, values: URLSearchParams): StoredQuery {
  return ["page", "pageSize", ALL_PAGES, WITH_TOTAL].some((name) => values.has(name)) ? query : withoutPaging(query);
}

/** Arguments of the form `name=value`. The value is taken as it is, and a bare name is a flag. */
export function readValues(pairs: string[]): URLSearchParams {
  const values = new URLSearchParams();
  for (const pair of pairs) {
    const [name = "", ...rest] = pair.split("=");
    if (!/^[\p{L}\p{N}_-]+$/u.test(name)) {
      throw new UsageError(`"${excerpt(pair)}" is not name=value. Put text that has spaces in quotes.`);
    }
    values.append(name, rest.length > 0 ? rest.join("=") : "true");
  }
  return values;
}

/** What to tell the user if the upstream capped the result. */
export function truncation(response: Response): string | undefined {
  const cap = response.headers.get("x-sparql-maxrows");
  return cap === null ? undefined : `The upstream cut this result off at ${cap} rows.`;
}
