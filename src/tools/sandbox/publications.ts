import * as oxigraph from "oxigraph";
import { Database } from "../../gateway/engine/database.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import { ThreadedDatabase } from "../../runtimes/node/engine/threaded-database.ts";

export interface RdfDocument {
  text: string;
  mediaType: string;
}

export type VersioningMode = "NONE" | "CUSTOM" | "INCREMENTAL" | "TIMESTAMP" | "DATE_TIME";

/** What the REST API lists: one version, or a publication that has none. */
export interface Item {
  path: string;
  repository: string;
  versioningMode: VersioningMode;
  /** The publisher's other metadata, such as `name` and `licence`. */
  details: Record<string, unknown>;
  publicationDate: number;
  /** Whether its triples are still being loaded. */
  pending: boolean;
}

type About = Pick<Item, "repository" | "versioningMode" | "details">;

const SEGMENT = /^(?!\.)[\p{L}\p{N}._~-]+$/u;

/** Splits `PATH/versions/LABEL`. */
export function splitVersion(path: string): { publication: string; label?: string } {
  const segments = path.split("/");
  if (segments.at(-2) !== "versions") return { publication: path };
  return { publication: segments.slice(0, -2).join("/"), label: segments.at(-1) };
}

export function parentOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/"));
}

export function checkPath(path: string): void {
  const isDeepEnough = splitVersion(path).publication.split("/").length >= 3;
  if (isDeepEnough && path.split("/").every((segment) => SEGMENT.test(segment))) return;
  const rule = "Write group/repository/publication, in letters, digits and the marks . _ ~ -";
  throw new Problem("bad-request", `"${excerpt(path)}" is not a publication's path. ${rule}`);
}

/** The hub's content. Each publication is a graph, and so is each of its fixed versions. */
export class Publications {
  readonly database = new ThreadedDatabase();
  readonly graphBase: string;
  readonly #paths = new Set<string>();
  readonly #items = new Map<string, Item>();
  #lastDate = 0;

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

  /** Oldest first. A publication that has versions is no item itself. */
  items(): Item[] {
    const items = [...this.#items.values()];
    const versioned = new Set(items.map(({ path }) => path.includes("/versions/") && splitVersion(path).publication));
    return items.filter(({ path }) => !versioned.has(path));
  }

  graph(path: string): string {
    return `${this.graphBase}/${path}`;
  }

  /** The path that an IRI stands for, if it is in the one spelling that Laces accepts. */
  pathOf(iri: string): string | undefined {
    const path = iri.slice(this.graphBase.length + 1);
    return this.has(path) && this.graph(path) === iri ? path : undefined;
  }

  /**
   * Replaces what is at `path`. A version also becomes its publication's latest. A faulty document changes nothing.
   * With `loaded`, the item is pending until then.
   */
  publish(path: string, { text, mediaType }: RdfDocument, about = aboutFile(path), loaded?: Promise<void>): Item {
    checkPath(path);
    const { publication } = splitVersion(path);

    // A publication is one graph, so the graph names of a format such as TriG are dropped.
    const incoming = new Database(oxigraph);
    incoming.load(text, { mediaType, base: this.graph(publication) });
    incoming.update("INSERT { ?s ?p ?o } WHERE { GRAPH ?g { ?s ?p ?o } }", this.graphBase);
    const triples = incoming.store.dump({ format: "application/n-triples", from_graph_name: oxigraph.defaultGraph() });

    this.#lastDate = Math.max(Date.now(), this.#lastDate + 1);
    const item = { ...about, path, publicationDate: this.#lastDate, pending: true };
    this.#items.set(path, item);
    if (loaded) void loaded.then(() => this.#load(item, triples));
    else this.#load(item, triples);
    return item;
  }

  #load(item: Item, triples: string): void {
    for (const target of new Set([splitVersion(item.path).publication, item.path])) {
      const graph = this.graph(target);
      this.database.record({ kind: "update", text: `DROP SILENT GRAPH <${graph}>`, base: graph });
      this.database.record({
        kind: "load",
        file: { content: triples, mediaType: "application/n-triples", base: graph, graph },
      });
      this.#paths.add(target);
    }
    item.pending = false;
  }
}

/** A file's path has the publication as its last segment, and the repository before that. */
function aboutFile(path: string): About {
  const { publication, label } = splitVersion(path);
  return { repository: parentOf(publication), versioningMode: label === undefined ? "NONE" : "CUSTOM", details: {} };
}

/** Versions by rising label, then plain publications: what is published last is the latest. */
function inPublishingOrder(entries: [string, RdfDocument][]): [string, RdfDocument][] {
  const rank = (path: string): number => (splitVersion(path).label === undefined ? 1 : 0);
  return entries.toSorted(([a], [b]) => rank(a) - rank(b) || a.localeCompare(b, "en", { numeric: true }));
}
