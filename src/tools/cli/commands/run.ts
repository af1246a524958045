import { unknown } from "../../../compiler/faults/advice.ts";
import { type FaultyFolder, prefixAdvice } from "../../../compiler/faults/folder-advice.ts";
import { loadProject } from "../../../compiler/load.ts";
import { describeFaults } from "../../../files/fault.ts";
import { LABEL_LANGUAGE } from "../../../gateway/planning/controls.ts";
import type { GraphFormat, TableFormat } from "../../../model/plan.ts";
import { messageOf } from "../../../model/problem.ts";
import type { StoredQuery } from "../../../model/stored-query.ts";
import { givesGraph } from "../../../results/common/formats.ts";
import { type Destination, inFolder, inWorkbook } from "../helpers/destination.ts";
import { chooseDataset } from "../helpers/project.ts";
import { asAsked, readValues, type StoredCall, storedCalls, truncation } from "../helpers/stored-call.ts";
import { print, tell, UsageError } from "../helpers/terminal.ts";

interface RunOptions {
  config: string;
  dataset?: string;
  format?: TableFormat;
  graphFormat: GraphFormat;
  spreadsheet?: boolean;
  out: string;
}

interface Verdict {
  outcome: "written" | "skipped" | "failed";
  words: string;
}

export async function run(pairs: string[], options: RunOptions): Promise<void> {
  const values = readValues(pairs);
  const destination = await destinationOf(options);
  const { manifest, faulty } = await loadProject(options.config, { skipFaulty: true });
  const dataset = chooseDataset(manifest, options.dataset);
  const queries = dataset.queries.map((query) => asAsked(query, values));
  const folder = faulty.find((folder) => folder.dataset === dataset.name);
  if (queries.length === 0 && !folder)
    throw new Error(`"${dataset.name}" has no stored queries. Name a folder under "queries".`);
  const names = [...new Set(queries.flatMap(namesTakenBy))];
  for (const name of values.keys()) {
    if (!names.includes(name)) throw new UsageError(unknown("parameter", name, names));
  }

  const call = await storedCalls(manifest, { ...dataset, queries }, options.config);
  const tally = { written: 0, skipped: 0, failed: folder?.files.length ?? 0 };
  if (folder) tellFaults(folder);
  // One at a time, since a folder of heavy queries is load enough for an upstream.
  for (const [index, query] of queries.entries()) {
    const { outcome, words } = await runOne(query, values, call, destination, options);
    tally[outcome] += 1;
    tell(`[${index + 1}/${queries.length}] ${query.name}  ${outcome}: ${words}`);
  }
  await destination.close?.();
  print(`${tally.written} written to ${options.out}, ${tally.skipped} skipped, ${tally.failed} failed.`);
  if (tally.failed > 0) process.exitCode = 1;
}

function tellFaults(folder: FaultyFolder): void {
  const faults = describeFaults(folder.files.flatMap((file) => file.faults));
  tell(`${[faults, ...prefixAdvice(folder)].join("\n\n")}\n`);
}

function isWorkbook({ out }: RunOptions): boolean {
  return /\.xlsx$/i.test(out);
}

function tableFormatOf(options: RunOptions): TableFormat {
  return options.spreadsheet ? "csv" : (options.format ?? (isWorkbook(options) ? "xlsx" : "rows"));
}

/** A folder of that name serves other formats, as any folder does. */
async function destinationOf(options: RunOptions): Promise<Destination> {
  return isWorkbook(options) && tableFormatOf(options) === "xlsx" ? inWorkbook(options.out) : inFolder(options.out);
}

function namesTakenBy({ parameters, labels }: StoredQuery): string[] {
  return [...parameters.map(({ name }) => name), "version", ...(labels ? [LABEL_LANGUAGE] : [])];
}

async function runOne(
  query: StoredQuery,
  given: URLSearchParams,
  call: StoredCall,
  destination: Destination,
  options: RunOptions,
): Promise<Verdict> {
  if (query.form === "update") return { outcome: "skipped", words: "it is an update" };
  const missing = query.parameters.filter(({ name, required }) => required && !given.has(name));
  if (missing.length > 0) {
    return { outcome: "skipped", words: `it needs ${missing.map(({ name }) => `${name}=…`).join(" ")}` };
  }

  const format = givesGraph(query.form) ? options.graphFormat : tableFormatOf(options);
  if (!destination.takes(format))
    return { outcome: "skipped", words: "a workbook holds tables, and this gives a graph" };
  const values = new URLSearchParams([...given].filter(([name]) => namesTakenBy(query).includes(name)));
  values.set("format", format);
  if (options.spreadsheet) values.set("download", "true");
  const started = performance.now();
  try {
    const response = await call(query, values);
    const place = await destination.put(query.name, format, response);
    const time = `${Math.round(performance.now() - started)} ms`;
    return { outcome: "written", words: `${place} (${time}) ${truncation(response) ?? ""}`.trimEnd() };
  } catch (error) {
    return { outcome: "failed", words: messageOf(error) };
  }
}
