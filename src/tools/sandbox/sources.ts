import { existsSync } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { basename, extname, join } from "node:path";
import { RDF_TYPES, readRdfFile } from "../../compiler/config/rdf-file.ts";
import { fileError } from "../../files/text-file.ts";
import { checkPath, type RdfDocument, splitVersion } from "./publications.ts";

/** A file, and the name that it is to be published under. */
type Source = [name: string, file: string];

/**
 * Reads files, folders and `PUBLICATION=FILE` pairs, by publication path. A name too short to hold a group and a
 * repository goes in `repository`.
 */
export async function readSources(given: string[], repository: string): Promise<Map<string, RdfDocument>> {
  const documents = new Map<string, RdfDocument>();
  for (const [name, file] of (await Promise.all(given.map(expand))).flat()) {
    const path = splitVersion(name).publication.split("/").length >= 3 ? name : `${repository}/${name}`;
    checkPath(path);
    if (documents.has(path))
      throw new Error(`${file} would be ${path}, which is taken. Name it with PUBLICATION=FILE.`);
    documents.set(path, await readRdfFile(file));
  }
  return documents;
}

async function expand(given: string): Promise<Source[]> {
  const equals = given.indexOf("=");
  if (equals > 0 && !existsSync(given)) return [[given.slice(0, equals), given.slice(equals + 1)]];

  const status = await stat(given).catch((error) => {
    throw fileError(given, error);
  });
  if (!status.isDirectory()) return [[nameOf(basename(given)), given]];

  const sources = await walk(given, "");
  if (sources.length === 0) throw new Error(`${given} holds no RDF files (${[...RDF_TYPES.keys()].join(", ")}).`);
  return sources;
}

async function walk(folder: string, above: string): Promise<Source[]> {
  const sources: Source[][] = [];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const { name } = entry;
    const path = join(folder, name);
    if (name.startsWith(".") || name === "node_modules") continue;
    if (entry.isDirectory()) sources.push(await walk(path, `${above}${name}/`));
    else if (RDF_TYPES.has(extname(name).toLowerCase())) sources.push([[nameOf(above + name), path]]);
  }
  return sources.flat();
}

/** `Road signs.ttl` is the publication `Road-signs`. */
function nameOf(file: string): string {
  const stem = file.slice(0, file.length - extname(file).length);
  return stem.normalize().replace(/[^\p{L}\p{N}._~/-]+/gu, "-");
}
