import type { DefaultGraph, NamedNode, Store, Term } from "oxigraph";
import type { EngineFile, Oxigraph, QueryOptions } from "../../model/engine.ts";
import { excerpt, messageOf, Problem } from "../../model/problem.ts";

/** Stands for the store's graph without a name, in a list of IRIs. */
export const UNNAMED = "urn:laces-gateway:engine:unnamed";

const MERGE = "urn:laces-gateway:engine:merge:";
const MERGES_KEPT = 4;

/** The engine broke down on one task. It starts afresh for the next. */
export class Crash extends Error {
  constructor(cause: string) {
    super(`The engine failed on this request: ${cause}`);
  }
}

/** An Oxigraph store whose default graph is a true merge: by itself it repeats a triple that two graphs share. */
export class Database {
  readonly store: Store;
  readonly #engine: Oxigraph;
  /** For each set of graphs, the hidden graph that holds its merge. The least recently used comes first. */
  readonly #merges = new Map<string, string>();

  constructor(engine: Oxigraph) {
    this.#engine = engine;
    this.store = new engine.Store();
  }

  /** Adds a document, whole or not at all. */
  load(text: EngineFile["content"], options: { mediaType: string; base: string; graph?: string }): void {
    const { mediaType, base, graph } = options;
    this.forgetMerges();
    const target = graph === undefined ? {} : { to_graph_name: this.#node(graph) };
    blameInput(() => this.store.load(text, { format: mediaType, base_iri: base, ...target }));
  }

  /** As `load`, but a fault is not that of whoever is asking. */
  loadFile({ content, name = "The data", ...options }: EngineFile): void {
    try {
      this.load(content, options);
    } catch (error) {
      throw new Error(`${name} cannot be loaded: ${messageOf(error)}`);
    }
  }

  /** All the data, as N-Quads. */
  dump(): string {
    this.forgetMerges();
    return this.store.dump({ format: "application/n-quads" });
  }

  graphs(): string[] {
    const rows = this.store.query("SELECT DISTINCT ?g { GRAPH ?g {} }") as Map<string, Term>[];
    return rows.flatMap((row) => {
      const graph = row.get("g");
      return graph?.termType === "NamedNode" && !graph.value.startsWith(MERGE) ? [graph.value] : [];
    });
  }

  query(text: string, options: QueryOptions): string {
    const { dataset = { defaultGraphs: [UNNAMED], namedGraphs: this.graphs() }, mediaType, base } = options;
    const graphs = {
      default_graph: this.#defaultGraph(dataset.defaultGraphs),
      named_graphs: visible(dataset.namedGraphs).map((iri) => this.#node(iri)),
    };
    return blameInput(() => this.store.query(text, { ...graphs, base_iri: base, results_format: mediaType })) as string;
  }

  /** Carries out all of an update's operations, or none. */
  update(text: string, base: string): void {
    this.forgetMerges();
    blameInput(() => this.store.update(text, { base_iri: base }));
  }

  /** Throws if the text is not a valid update. Oxigraph cannot parse without running, so it runs on an empty store. */
  checkUpdate(text: string, base: string): void {
    try {
      new this.#engine.Store().update(text, { base_iri: base });
    } catch (error) {
      if (isCrash(error)) throw error;
      if (messageOf(error).startsWith("error at ")) throw new Problem("bad-request", excerpt(messageOf(error), 500));
    }
  }

  /** Must follow any change that is made through `store`. */
  forgetMerges(): void {
    for (const merge of this.#merges.values()) this.store.update(`DROP SILENT GRAPH <${merge}>`);
    this.#merges.clear();
  }

  #defaultGraph(iris: string[]): (NamedNode | DefaultGraph)[] {
    const graphs = visible(iris);
    const nodes = graphs.map((iri) => this.#node(iri));
    if (graphs.length > 1) return [this.#node(this.#merge(graphs))];
    return graphs[0] === UNNAMED ? [{ termType: "DefaultGraph", value: "" } as DefaultGraph] : nodes;
  }

  #merge(graphs: string[]): string {
    const key = graphs.join(" ");
    let merge = this.#merges.get(key);
    if (merge === undefined) {
      merge = this.#freeMergeName();
      const additions = graphs.map((iri) => `ADD SILENT ${iri === UNNAMED ? "DEFAULT" : `<${iri}>`} TO <${merge}>`);
      this.store.update([`DROP SILENT GRAPH <${merge}>`, ...additions].join(";"));
    }
    this.#merges.delete(key);
    this.#merges.set(key, merge);
    return merge;
  }

  // Oxigraph keeps the memory of a deleted quad until that same quad returns, so the same few names are used again.
  #freeMergeName(): string {
    const [oldest] = this.#merges;
    if (!oldest || this.#merges.size < MERGES_KEPT) return MERGE + this.#merges.size;
    this.#merges.delete(oldest[0]);
    return oldest[1];
  }

  #node(iri: string): NamedNode {
    try {
      return this.#engine.namedNode(iri);
    } catch {
      throw new Problem("bad-request", `The graph name "${excerpt(iri)}" is not an absolute IRI.`);
    }
  }
}

function visible(iris: string[]): string[] {
  return [...new Set(iris)].filter((iri) => !iri.startsWith(MERGE)).sort();
}

/** A trap, or a stack or string that grew too long. Oxigraph's own errors are plain ones. */
function isCrash(error: unknown): boolean {
  return error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
}

function blameInput<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (isCrash(error)) throw error;
    throw new Problem("bad-request", excerpt(messageOf(error), 500));
  }
}
