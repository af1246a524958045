import type { Incoming } from "../../model/platform.ts";
import { Problem } from "../../model/problem.ts";
import type { normalise } from "../../results/normalise.ts";

type ResultBody = Parameters<typeof normalise>[0];

/** The body of a 2xx answer to a query, unless its head says that rows are missing for no stated reason. */
export function readBody({ status, header, body }: Incoming, upstream: string, base: string): ResultBody {
  // Virtuoso's "anytime" queries give what they have when their time is up.
  if (status === 206 || header("x-sql-state")?.trim() === "S1TAT") {
    throw new Problem("upstream-incomplete", `The upstream "${upstream}" gave up part of the way. Ask less at a time.`);
  }
  const cap = header("x-sparql-maxrows");
  const maxRows = cap === undefined ? undefined : Math.max(0, Number.parseInt(cap, 10) || 0);
  return { contentType: header("content-type"), body, maxRows, base };
}
