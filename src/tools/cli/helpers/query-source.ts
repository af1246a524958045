import { existsSync, statSync } from "node:fs";
import { QUERY_FILE } from "../../../compiler/config/query-folder.ts";
import { unknown } from "../../../compiler/faults/advice.ts";
import { ConfigError } from "../../../compiler/faults/config-error.ts";
import type { Project } from "../../../compiler/load.ts";
import { compileQuery } from "../../../compiler/queries/compile.ts";
import type { Fault } from "../../../files/fault.ts";
import { LARGEST, readText, readTextFile } from "../../../files/text-file.ts";
import type { Dataset } from "../../../model/manifest.ts";
import type { StoredQuery } from "../../../model/stored-query.ts";
import { chooseDataset, tellNotes } from "./project.ts";
import { UsageError } from "./terminal.ts";

interface Found {
  dataset: Dataset;
  query: StoredQuery;
}

/** A file in a dataset's folder, with its query or its faults. */
interface Stored {
  dataset: Dataset;
  name: string;
  query?: StoredQuery;
  faults?: Fault[];
}

/** The query that an argument stands for. A file or text is read as a stored query is, parameters and all. */
export async function findQuery(source: string, project: Project, datasetName?: string): Promise<Found> {
  const { manifest } = project;
  const stored = storedQueries(project, datasetName);
  const [match, rival] = stored.filter((one) => [one.name, fullName(one)].includes(source.normalize()));
  if (match && rival) throw new UsageError(`Choose between ${fullName(match)} and ${fullName(rival)}.`);
  if (match?.query) return { dataset: match.dataset, query: match.query };
  if (match) throw new ConfigError(match.faults ?? [], []);

  const written = await readSource(source);
  if (!written) {
    const names = stored.map((found) => (source.includes("/") ? fullName(found) : found.name));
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

function storedQueries({ manifest, faulty }: Project, datasetName: string | undefined): Stored[] {
  const datasets = datasetName === undefined ? manifest.datasets : [chooseDataset(manifest, datasetName)];
  return datasets.flatMap((dataset) => [
    ...dataset.queries.map((query) => ({ dataset, name: query.name, query })),
    ...(faulty.find((folder) => folder.dataset === dataset.name)?.files ?? []).map((file) => ({ dataset, ...file })),
  ]);
}

function fullName({ dataset, name }: Stored): string {
  return `${dataset.name}/${name}`;
}

async function readSource(source: string): Promise<{ file: string; text: string } | undefined> {
  if (source === "-") return { file: "stdin", text: await readText(process.stdin, "stdin", LARGEST.query) };
  const isFile = existsSync(source) && !statSync(source).isDirectory();
  if (isFile || QUERY_FILE.test(source)) {
    return { file: source, text: await readTextFile(source, LARGEST.query) };
  }
  // A stored query's name may have spaces too.
  return /[{<\n]|^\s*(?:select|ask|construct|describe|clear|drop|create|add|copy|move|load)\s/i.test(source)
    ? { file: "query", text: source }
    : undefined;
}
