// The SPARQL engine behind `local` upstreams, as the gateway and the runtimes see it.
import type { Bytes } from "./plan.ts";

/** Opens a database over some files. They are loaded by the first query. */
export type Engine = (files: EngineFile[]) => Queryable;

export interface EngineFile {
  content: string | Bytes;
  mediaType: string;
  /** What relative IRIs resolve against. */
  base: string;
  graph?: string;
  /** What a message calls it. */
  name?: string;
}

/** The graphs that a request reads, by IRI (SPARQL 1.1 §13). */
export interface RdfDataset {
  defaultGraphs: string[];
  namedGraphs: string[];
}

export interface QueryOptions {
  /** Without it: the graph that has no name, and every named graph. */
  dataset?: RdfDataset;
  mediaType: string;
  base: string;
}

export interface Queryable {
  /** Where the runtime can, `signal` ends the work. */
  query(text: string, options: QueryOptions, signal?: AbortSignal): string | Promise<Bytes>;
}

/** @internal One instance of Oxigraph. Its own types do not compile, so they must stay out of ours. */
export interface Oxigraph {
  Store: typeof import("oxigraph").Store;
  namedNode: typeof import("oxigraph").namedNode;
}
