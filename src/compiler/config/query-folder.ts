import { existsSync } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import picomatch from "picomatch";
import type { Fault } from "../../files/fault.ts";
import { FaultyFile, fileError, LARGEST, readTextFile } from "../../files/text-file.ts";
import type { Setting } from "../../gateway/planning/stored-query.ts";
import { messageOf } from "../../model/problem.ts";
import type { StoredQuery } from "../../model/stored-query.ts";
import { START } from "../../sparql/tokens.ts";
import type { FaultyFolder } from "../faults/folder-advice.ts";
import type { Report } from "../faults/report.ts";
import { compileQuery } from "../queries/compile.ts";
import type { Catalogue } from "./catalogue.ts";

export const QUERY_FILE = /\.(?:rq|sparql|ru)$/i;
/** What editors, archives and package managers leave lying about. */
const LITTER = /^(?:\.|~\$)|^(?:node_modules|__MACOSX)$/;
/** Editors begin their own copies so, but people do too. */
const SET_ASIDE = /^[~#]/;
/** Some editors add an extension of their own. `README.ru.txt` is in Russian. */
const MISNAMED = /^(?!readme|licen[cs]e).*\.(?:rq|sparql|ru)(\.(?:txt|text|rtf|docx?|odt)|[. ]+)$/i;

interface QueryFile {
  /** From the dataset's folder, with `/` and in NFC. */
  path: string;
  file: string;
}

interface Search {
  isIgnored(path: string): boolean;
  report: Report;
}

/** Compiles every query file in a folder and its subfolders. Their faults are kept apart from the config's. */
export async function loadQueries(
  settings: FaultyFolder["settings"],
  setting: Setting,
  report: Report,
): Promise<{ queries: Catalogue<StoredQuery>; folder: FaultyFolder }> {
  const queries: Catalogue<StoredQuery> = new Map();
  const folder: FaultyFolder = { dataset: setting.dataset.name, settings, files: [], declared: [] };
  for (const { path, file } of await findFiles(settings, report)) {
    const name = path.replace(QUERY_FILE, "");
    const objection = faultInName(name, queries);
    report.findings.watched.add(resolve(file));
    const compiled = objection ? refused(file, objection) : await compileFile(name, file, setting);
    for (const note of compiled.notes) report.findings.notes.push(note);
    queries.set(name, compiled.query);
    if (compiled.query) folder.declared.push(compiled.query.prefixes);
    else folder.files.push({ name, path, faults: compiled.faults });
  }
  return { queries, folder };
}

type Compiled = ReturnType<typeof compileQuery>;

function compileFile(name: string, file: string, setting: Setting): Promise<Compiled> {
  return readTextFile(file, LARGEST.query).then(
    (text) => compileQuery({ name, file, text }, setting),
    (error) => (error instanceof FaultyFile ? { faults: [error.fault], notes: [] } : refused(file, messageOf(error))),
  );
}

function refused(file: string, message: string): Compiled {
  return { faults: [about(file, message)], notes: [] };
}

function about(file: string, message: string): Fault {
  return { file, ...START, message };
}

function faultInName(name: string, taken: Catalogue<StoredQuery>): string | undefined {
  if (taken.has(name)) return `Another file is the query "${name}" already. Rename one of them.`;
  return /^.+$/.test(name) ? undefined : "Rename this file or its folder: no route can have a line break in it.";
}

async function findFiles({ folder, ignore }: FaultyFolder["settings"], report: Report): Promise<QueryFile[]> {
  const root = report.fileOf(folder);
  const tests = ignore.map((entry) => ignoreMatcher(entry, root));
  const unused = new Set(tests.keys());
  const isIgnored = (path: string): boolean => {
    const matching = [...tests.keys()].filter((index) => tests[index]?.(path));
    for (const index of matching) unused.delete(index);
    return matching.length > 0;
  };
  const files: QueryFile[] = [];
  for await (const file of queryFiles(root, "", [], { isIgnored, report })) files.push(file);
  for (const index of unused) {
    report.at("ignore", index).note(`This leaves out no file. Write a path from ${folder}, with its extension.`);
  }
  return files;
}

/** The test for one entry of `ignore`. It takes the path of a file or folder from the queries' folder, in NFC. */
function ignoreMatcher(written: string, folder: string): (path: string) => boolean {
  const entry = written.normalize();
  const plain = entry.replaceAll("\\", "/").replace(/^\.?\/+|\/+$/g, "");
  const isSame = (path: string): boolean => path.trim() === entry || path === plain;
  // As a glob, the name of the file `count[1].rq` would take in `count1.rq` too.
  if (plain === "" || existsSync(join(folder, plain))) return isSame;
  const matches = picomatch(plain.replace(/[()|]/g, "\\$&"), { dot: true, nonegate: true, noextglob: true });
  return (path) => isSame(path) || matches(path);
}

/** `above` holds the real paths of the folders on the way here, so that a link back to one is not followed. */
async function* queryFiles(folder: string, prefix: string, above: string[], search: Search): AsyncGenerator<QueryFile> {
  const { isIgnored, report } = search;
  const listing = await report.read(folder, list);
  if (!listing || above.includes(listing.real)) return;
  for (const entry of listing.entries) {
    const [file, path] = [join(folder, entry), prefix + entry.normalize()];
    if (isIgnored(path)) continue;
    const isFolder = (await stat(file).catch(() => undefined))?.isDirectory();
    const note = (why: string): void => {
      report.findings.notes.push(
        about(file, `This is passed over, since ${why}. Rename it, or list it under "ignore".`),
      );
    };
    if (SET_ASIDE.test(entry)) {
      if (isFolder || QUERY_FILE.test(entry)) note(`its name begins with ${entry[0]}`);
    } else if (isFolder) yield* queryFiles(file, `${path}/`, [...above, listing.real], search);
    else if (QUERY_FILE.test(entry)) yield { path, file };
    else if (MISNAMED.test(entry)) note(`its name ends in "${MISNAMED.exec(entry)?.[1]}"`);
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
