import { pathOf } from "./api.ts";

/** Where the console is. It is kept in the URL's fragment, so links and the back button work. */
export interface Route {
  dataset?: string;
  view?: string;
  query?: string;
}

export function currentRoute(): Route {
  try {
    const [, dataset, view, query] = location.hash.split("/").map(decodeURIComponent);
    return { dataset, view, query };
  } catch {
    return {};
  }
}

export function linkTo(dataset: string, view: string, ...query: string[]): string {
  return `#/${pathOf(dataset, view, ...query)}`;
}
