import * as oxigraph from "oxigraph";
import { Database } from "../../gateway/engine/database.ts";
import { excerpt, Problem } from "../../model/problem.ts";

export interface RdfDocument {
  text: string;
  mediaType: string;
}

const SEGMENT = /^(?!\.)[\p{L}\p{N}._~-]+$/u;

/** Splits `PATH/versions/LABEL`. */
export function splitVersion(path: string): { publication: string; label?: string } {
  const segments = path.split("/");
  if (segments.at(-2) !== "versions") return { publication: path };
  return { publication: segments.slice(0, -2).join("/"), label: segments.at(-1) };
}

export function checkPath(path: string): void {
  const isDeepEnough = splitVersion(path).publication.split("/").length >= 3;
  if (isDeepEnough && path.split("/").every((segment) => SEGMENT.test(segment))) return;
  const rule = "Write group/repository/publication, in letters, digits and the marks . _ ~ -";
  throw new Problem("bad-request", `"${excerpt(path)}" is not a publication's path. ${rule}`);
}

/** The hub's content. Each publication is a graph, and so is each of its fixed versions. */
export class Publications {
  readonly database = new Database(oxigraph);
  readonly graphBase: string;
  readonly #paths = new Set<string>();

  constructor(graphBase: string, documents: Map<string, RdfDocument>) {
    this.graphBase = graphBase;
    for (const [path, document] of inPublishingOrder([...documents])) this.publish(path, document);
  }

  /** Those of publications and of versions. */
  paths(): string[] {
    return [...this.#paths];
  }

  has(path: string): boolean {
    return this.#paths.has(path);
  }

  labels(publication: string): string[] {
    const versions = this.paths().map(splitVersion);
    return versions.flatMap((version) => (version.publication === publication && version.label) || []);
  }

  graph(path: string): string {
    return `${this.graphBase}/${path}`;
  }

  /** The path that an IRI stands for, if it is in the one spelling that Laces accepts. */
  pathOf(iri: string): string | undefined {
    const path = iri.slice(this.graphBase.length + 1);
    return this.has(path) && this.graph(path) === iri ? path : undefined;
  }

  /** Replaces what is at `path`. A version also becomes its publication's latest. A faulty document changes nothing. */
  publish(path: string, { text, mediaType }: RdfDocument): void {
    checkPath(path);
    const { publication } = splitVersion(path);

    // A publication is one graph, so the graph names of a format such as TriG are dropped.
    const incoming = new Database(oxigraph);
    incoming.load(text, { mediaType, base: this.graph(publication) });
    incoming.update("INSERT { ?s ?p ?o } WHERE { GRAPH ?g { ?s ?p ?o } }", this.graphBase);
    const triples = incoming.store.dump({ format: "application/n-triples", from_graph_name: oxigraph.defaultGraph() });

    for (const target of new Set([publication, path])) {
      const graph = this.graph(target);
      this.database.update(`DROP SILENT GRAPH <${graph}>`, graph);
      this.database.load(triples, { mediaType: "application/n-triples", base: graph, graph });
      this.#paths.add(target);
    }
  }
}

/** Versions by rising label, then plain publications: what is published last is the latest. */
function inPublishingOrder(entries: [string, RdfDocument][]): [string, RdfDocument][] {
  const rank = (path: string): number => (splitVersion(path).label === undefined ? 1 : 0);
  return entries.toSorted(([a], [b]) => rank(a) - rank(b) || a.localeCompare(b, "en", { numeric: true }));
}
