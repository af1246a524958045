import type { CachePolicy } from "../../model/manifest.ts";
import type { Form, Output, Pair } from "../../model/plan.ts";
import { badParameter } from "../../model/problem.ts";
import { chooseFormat, givesGraph } from "../../results/common/formats.ts";
import { flag, single } from "../http/pairs.ts";

export const UNCACHED: CachePolicy = { ttl: 0, staleWhileRevalidate: 0, staleIfError: 0, browserTtl: 0 };

/** How a caller of the protocol routes wants the result. */
export function outputOf(form: Form, pairs: Pair[], { headers }: Request, prefixes: Record<string, string>): Output {
  if (form === "update") return { format: "rows" };
  const column = single(pairs, "column");
  // Some clients send `format` twice, the second time as a media type.
  const format = pairs.find(([name]) => name === "format")?.[1] ?? (column === undefined ? undefined : "rows");
  const output: Output = { format: chooseFormat({ format, accept: headers.get("accept") ?? undefined }, form, "json") };
  if (column !== undefined) {
    if (form !== "select" || output.format !== "rows") {
      throw badParameter("column", '"column" gives one column of a SELECT as a JSON array, and takes no other format.');
    }
    output.column = column;
  }
  if (givesGraph(form)) output.prefixes = prefixes;
  if (flag(pairs, "download")) output.download = true;
  return output;
}
