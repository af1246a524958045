import type { CachePolicy } from "../../model/manifest.ts";
import type { Form, Output } from "../../model/plan.ts";
import { badParameter } from "../../model/problem.ts";
import { chooseFormat, givesGraph } from "../../results/common/formats.ts";

export const UNCACHED: CachePolicy = { ttl: 0, staleWhileRevalidate: 0, staleIfError: 0, browserTtl: 0 };

/** How a caller wants the result. */
export interface Wish {
  format?: string;
  accept?: string;
  column?: string;
  download?: boolean;
}

/** What a route offers. Its `format` is for a table whose caller names none. */
interface Offer extends Pick<Output, "prefixes" | "transform" | "page" | "types" | "one"> {
  format: "rows" | "json";
}

/** An output is part of its cache entry's id, so its members keep this order. */
export function outputOf(form: Form, { format, accept, column, download }: Wish, offer: Offer): Output {
  if (form === "update") return { format: "rows" };
  const asked = format ?? (column === undefined ? undefined : "rows");
  const output: Output = { format: chooseFormat({ format: asked, accept }, form, offer.format) };
  if (column !== undefined) {
    if (form !== "select" || output.format !== "rows") {
      throw badParameter("column", '"column" gives one column of a SELECT as a JSON array, and takes no other format.');
    }
    output.column = column;
  } else if (offer.transform && output.format === "rows") output.transform = offer.transform;
  if (givesGraph(form)) output.prefixes = offer.prefixes;
  if (offer.page) output.page = offer.page;
  if (download) output.download = true;
  if (output.format !== "rows") return output;
  if (offer.types) output.types = offer.types;
  if (offer.one && column === undefined) output.one = true;
  return output;
}
