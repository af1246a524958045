import { excerpt, Problem } from "../../model/problem.ts";
import type { Account } from "./access.ts";
import { type Publications, splitVersion } from "./publications.ts";

/** What one request works with. */
export interface HubContext {
  publications: Publications;
  account: Account;
  /** Resolves when an upload is loaded. Without it, publishing takes no time. */
  loading?(): Promise<void>;
}

/** Throws unless the IRI is a publication's graph on which the account has that role. */
export function demandGraph(role: "viewer" | "publisher", iri: string, { publications, account }: HubContext): void {
  const path = publications.pathOf(iri);
  if (path === undefined) {
    const spelling = publications.graph("group/repository/publication");
    throw new Problem("forbidden", `<${excerpt(iri)}> is not a publication here. Graphs are named <${spelling}>.`);
  }
  account.requireRole(role, path);
  if (role === "publisher" && splitVersion(path).label !== undefined) {
    throw new Problem("bad-request", `${path} is a fixed version. Update its publication instead.`);
  }
}

export function readableGraphs({ publications, account }: HubContext): string[] {
  const readable = publications.paths().filter((path) => account.may("viewer", path));
  return readable.map((path) => publications.graph(path));
}
