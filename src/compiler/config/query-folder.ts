import { readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { fileError, LARGEST, readTextFile } from "../../files/text-file.ts";
import type { StoredQuery } from "../../model/stored-query.ts";
import type { Report } from "../faults/report.ts";
import { compileQuery } from "../queries/compile.ts";
import { NAME, NAME_RULE } from "../schema/parts.ts";
import type { Catalogue } from "./catalogue.ts";

export const QUERY_FILE = /\.(?:rq|sparql|ru)$/i;
// What editors, archives and package managers leave lying about.
const LITTER = /^[.~#]|^(?:node_modules|__MACOSX)$/;

interface QueryFile {
  name: string;
  file: string;
}

/** Compiles every query file in a folder and its subfolders. */
export async function loadQueries(
  folder: string,
  context: Parameters<typeof compileQuery>[1],
  report: Report,
): Promise<Catalogue<StoredQuery>> {
  const { faults, notes } = report.findings;
  const queries: Catalogue<StoredQuery> = new Map();
  for await (const { name, file } of queryFiles(folder, "", [], report)) {
    const objection = objectionTo(name, queries);
    if (objection) faults.push({ file, line: 1, column: 1, message: objection });
    const text = await report.read(file, (path) => readTextFile(path, LARGEST.query));
    const compiled = text === undefined ? undefined : compileQuery({ name, file, text }, context);
    for (const fault of compiled?.faults ?? []) faults.push(fault);
    for (const note of compiled?.notes ?? []) notes.push(note);
    queries.set(name, compiled?.query);
  }
  return queries;
}

function objectionTo(name: string, taken: Catalogue<StoredQuery>): string | undefined {
  if (taken.has(name)) return `Another file is the query "${name}" already. Rename one of them.`;
  if (name.split("/").every((segment) => NAME.test(segment))) return undefined;
  return `Rename this file or its folder, since "${name}" would go in a URL. ${NAME_RULE}`;
}

/** `above` holds the real paths of the folders on the way here, so that a link back to one is not followed. */
async function* queryFiles(folder: string, prefix: string, above: string[], report: Report): AsyncGenerator<QueryFile> {
  const listing = await report.read(folder, list);
  if (!listing || above.includes(listing.real)) return;
  for (const entry of listing.entries) {
    const file = join(folder, entry);
    const status = await stat(file).catch(() => undefined);
    if (status?.isDirectory()) yield* queryFiles(file, `${prefix}${entry}/`, [...above, listing.real], report);
    else if (QUERY_FILE.test(entry)) yield { name: prefix + entry.replace(QUERY_FILE, ""), file };
  }
}

async function list(folder: string): Promise<{ real: string; entries: string[] }> {
  try {
    const entries = await readdir(folder);
    return { real: await realpath(folder), entries: entries.filter((entry) => !LITTER.test(entry)).sort() };
  } catch (error) {
    throw fileError(folder, error);
  }
}
