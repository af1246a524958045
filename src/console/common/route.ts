import type { Pair } from "../../model/plan.ts";
import { pathOf } from "./api.ts";

/** Where the console is. It is kept in the URL's fragment, so links and the back button work, and no server sees it. */
export interface Route {
  dataset?: string;
  view?: string;
  query?: string;
  /** What follows a `?`. It is there, if only empty, once a query has been run. */
  values?: URLSearchParams;
}

export function currentRoute(): Route {
  const [path = "", ...rest] = location.hash.split("?");
  try {
    const [, dataset, view, query] = path.split("/").map(decodeURIComponent);
    return { dataset, view, query, values: rest.length > 0 ? new URLSearchParams(rest.join("?")) : undefined };
  } catch {
    return {};
  }
}

export function linkTo(segments: string[], values?: Pair[]): string {
  // A fragment may hold these as they are (RFC 3986 §3.5), which keeps an IRI in a link readable.
  const search = new URLSearchParams(values).toString().replace(/%3A|%2F/g, decodeURIComponent);
  return `#/${pathOf(...segments)}${values ? `?${search}` : ""}`;
}

/** Puts what is shown in the address, without drawing it again. */
export function remember(link: string): void {
  if (link !== location.hash) history.pushState(null, "", link);
}
