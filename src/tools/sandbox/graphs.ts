import { excerpt, Problem } from "../../model/problem.ts";
import type { Visitor } from "./access.ts";
import { type Publications, splitVersion } from "./publications.ts";

/** What one request works with. */
export interface Visit {
  publications: Publications;
  visitor: Visitor;
}

/** Throws unless the IRI is a publication's graph on which the visitor has that role. */
export function demandGraph(role: "viewer" | "publisher", iri: string, { publications, visitor }: Visit): void {
  const path = publications.pathOf(iri);
  if (path === undefined) {
    const spelling = publications.graph("group/repository/publication");
    throw new Problem("forbidden", `<${excerpt(iri)}> is not a publication here. Graphs are named <${spelling}>.`);
  }
  visitor.demand(role, path);
  if (role === "publisher" && splitVersion(path).label !== undefined) {
    throw new Problem("bad-request", `${path} is a fixed version. Update its publication instead.`);
  }
}

export function readableGraphs({ publications, visitor }: Visit): string[] {
  const readable = publications.paths().filter((path) => visitor.may("viewer", path));
  return readable.map((path) => publications.graph(path));
}
