import { join } from "node:path";
import { unknown } from "../../../compiler/faults/advice.ts";
import { loadManifest } from "../../../compiler/load.ts";
import type { GraphFormat, TableFormat } from "../../../model/plan.ts";
import { messageOf } from "../../../model/problem.ts";
import type { StoredQuery } from "../../../model/stored-query.ts";
import { FORMATS, givesGraph } from "../../../results/common/formats.ts";
import { replaceFile } from "../helpers/files.ts";
import { chooseDataset } from "../helpers/project.ts";
import { asAsked, readValues, type StoredCall, storedCalls, truncation } from "../helpers/stored-call.ts";
import { print, tell, UsageError } from "../helpers/terminal.ts";

interface RunOptions {
  config: string;
  dataset?: string;
  format: TableFormat;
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
  const manifest = await loadManifest(options.config);
  const dataset = chooseDataset(manifest, options.dataset);
  const queries = dataset.queries.map((query) => asAsked(query, values));
  if (queries.length === 0) throw new Error(`"${dataset.name}" has no stored queries. Name a folder under "queries".`);
  const names = [...new Set(queries.flatMap(namesTakenBy))];
  for (const name of values.keys()) {
    if (!names.includes(name)) throw new UsageError(unknown("parameter", name, names));
  }

  const call = await storedCalls(manifest, { ...dataset, queries }, options.config);
  const tally = { written: 0, skipped: 0, failed: 0 };
  // One at a time, since a folder of heavy queries is load enough for an upstream.
  for (const [index, query] of queries.entries()) {
    const { outcome, words } = await runOne(query, values, call, options);
    tally[outcome] += 1;
    tell(`[${index + 1}/${queries.length}] ${query.name}  ${outcome}: ${words}`);
  }
  print(`${tally.written} written to ${options.out}, ${tally.skipped} skipped, ${tally.failed} failed.`);
  if (tally.failed > 0) process.exitCode = 1;
}

function namesTakenBy({ parameters }: StoredQuery): string[] {
  return [...parameters.map(({ name }) => name), "version"];
}

async function runOne(
  query: StoredQuery,
  given: URLSearchParams,
  call: StoredCall,
  options: RunOptions,
): Promise<Verdict> {
  if (query.form === "update") return { outcome: "skipped", words: "it is an update" };
  const missing = query.parameters.filter(({ name, required }) => required && !given.has(name));
  if (missing.length > 0) {
    return { outcome: "skipped", words: `it needs ${missing.map(({ name }) => `${name}=…`).join(" ")}` };
  }

  const tableFormat = options.spreadsheet ? "csv" : options.format;
  const format = givesGraph(query.form) ? options.graphFormat : tableFormat;
  const values = new URLSearchParams([...given].filter(([name]) => namesTakenBy(query).includes(name)));
  values.set("format", format);
  if (options.spreadsheet) values.set("download", "true");
  const file = join(options.out, `${query.name}.${FORMATS[format].extension}`);
  const started = performance.now();
  try {
    const response = await call(query, values);
    await replaceFile(file, response.body ?? "");
    const time = `${Math.round(performance.now() - started)} ms`;
    return { outcome: "written", words: `${file} (${time}) ${truncation(response) ?? ""}`.trimEnd() };
  } catch (error) {
    return { outcome: "failed", words: messageOf(error) };
  }
}
