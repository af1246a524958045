import { existsSync, statSync } from "node:fs";
import { QUERY_FILE } from "../../../compiler/config/query-folder.ts";
import { unknown } from "../../../compiler/faults/advice.ts";
import { ConfigError } from "../../../compiler/faults/config-error.ts";
import { compileQuery } from "../../../compiler/queries/compile.ts";
import { LARGEST, readText, readTextFile } from "../../../files/text-file.ts";
import type { Dataset, Manifest } from "../../../model/manifest.ts";
import type { StoredQuery } from "../../../model/stored-query.ts";
import { chooseDataset, tellNotes } from "./project.ts";
import { UsageError } from "./terminal.ts";

interface Found {
  dataset: Dataset;
  query: StoredQuery;
}

/** The query that an argument stands for. A file or text is read as a stored query is, parameters and all. */
export async function findQuery(source: string, manifest: Manifest, datasetName?: string): Promise<Found> {
  const stored = storedQueries(manifest, datasetName);
  const [match, rival] = stored.filter((found) => source === found.query.name || source === fullName(found));
  if (match && rival) throw new UsageError(`Choose between ${fullName(match)} and ${fullName(rival)}.`);
  if (match) return match;

  const written = await readSource(source);
  if (!written) {
    const names = stored.map((found) => (source.includes("/") ? fullName(found) : found.query.name));
    throw new UsageError(unknown("file or stored query", source, names));
  }
  const dataset = chooseDataset(manifest, datasetName);
  const upstream = manifest.upstreams.find(({ name }) => name === dataset.upstream);
  const compiled =
    upstream && compileQuery({ name: "query", ...written }, { dataset, upstream, limits: manifest.limits });
  if (!compiled?.query) throw new ConfigError(compiled?.faults ?? [], []);
  tellNotes(compiled);
  return { dataset, query: compiled.query };
}

function storedQueries(manifest: Manifest, datasetName: string | undefined): Found[] {
  const datasets = datasetName === undefined ? manifest.datasets : [chooseDataset(manifest, datasetName)];
  return datasets.flatMap((dataset) => dataset.queries.map((query) => ({ dataset, query })));
}

function fullName({ dataset, query }: Found): string {
  return `${dataset.name}/${query.name}`;
}

async function readSource(source: string): Promise<{ file: string; text: string } | undefined> {
  if (source === "-") return { file: "stdin", text: await readText(process.stdin, "stdin", LARGEST.query) };
  const isFile = existsSync(source) && !statSync(source).isDirectory();
  if (isFile || QUERY_FILE.test(source)) {
    return { file: source, text: await readTextFile(source, LARGEST.query) };
  }
  return /[\s{<]/.test(source) ? { file: "query", text: source } : undefined;
}
