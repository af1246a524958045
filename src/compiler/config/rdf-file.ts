import { extname } from "node:path";
import { FaultyFile, LARGEST, readTextFile } from "../../files/text-file.ts";
import type { RdfFile } from "../../model/manifest.ts";
import { messageOf } from "../../model/problem.ts";

export const RDF_TYPES = new Map([
  [".ttl", "text/turtle"],
  [".nt", "application/n-triples"],
  [".nq", "application/n-quads"],
  [".trig", "application/trig"],
  [".n3", "text/n3"],
  [".rdf", "application/rdf+xml"],
  [".owl", "application/rdf+xml"],
  [".xml", "application/rdf+xml"],
  [".jsonld", "application/ld+json"],
]);

const POSITION = /^Parser error (?:at|between) line (\d+) (?:between columns|column) (\d+)[^:]*: /;

/** Reads an RDF file, and tries it on the parser that will load it, so that a fault shows now and has a line. */
export async function readRdfFile(path: string): Promise<RdfFile> {
  const mediaType = RDF_TYPES.get(extname(path).toLowerCase());
  if (!mediaType) throw new Error(`${path} is not named as an RDF file. Use ${[...RDF_TYPES.keys()].join(", ")}.`);
  const text = await readTextFile(path, LARGEST.rdf);
  const { Store } = await import("oxigraph");
  try {
    new Store().load(text, { format: mediaType, base_iri: "http://base.invalid/" });
  } catch (error) {
    const [position = "", line = 1, column = 1] = POSITION.exec(messageOf(error)) ?? [];
    const message = `This is not valid ${mediaType}: ${messageOf(error).slice(position.length)}`;
    throw new FaultyFile({ file: path, line: Number(line), column: Number(column), message });
  }
  return { text, mediaType };
}
