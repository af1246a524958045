import type { Incoming } from "../../model/platform.ts";
import type { normalise } from "../../results/normalise.ts";
import { Failure } from "./failure.ts";

type ResultBody = Parameters<typeof normalise>[0];

/** The body of a 2xx answer to a query, unless its head says that rows are missing for no stated reason. */
export function readBody(response: Incoming, upstream: string, base: string): ResultBody {
  refuseIncomplete(response, upstream);
  const { header, body } = response;
  const cap = header("x-sparql-maxrows");
  const maxRows = cap === undefined ? undefined : Math.max(0, Number.parseInt(cap, 10) || 0);
  return { contentType: header("content-type"), body, maxRows, base };
}

/** Reads a 2xx answer to an update to its end, whatever it says: a store may send its head before it commits. */
export async function readConfirmation(response: Incoming, upstream: string): Promise<void> {
  refuseIncomplete(response, upstream);
  for await (const _ of response.body);
}

/** Virtuoso's "anytime" operations stop where they are when their time is up. */
function refuseIncomplete({ status, header }: Incoming, upstream: string): void {
  if (status !== 206 && header("x-sql-state")?.trim() !== "S1TAT") return;
  const detail = `The upstream "${upstream}" gave up part of the way. Ask less at a time.`;
  throw new Failure("upstream-incomplete", detail, { outcome: "unknown" });
}
