import { extname } from "node:path";
import { pipeline } from "node:stream/promises";
import { loadProject } from "../../../compiler/load.ts";
import { CHANGES_SINCE } from "../../../gateway/planning/controls.ts";
import { messageOf } from "../../../model/problem.ts";
import { type Changes, countChanges, drawChanges } from "../helpers/changes-table.ts";
import { replaceFile } from "../helpers/files.ts";
import { findQuery } from "../helpers/query-source.ts";
import { readValues, storedCalls } from "../helpers/stored-call.ts";
import { print, tell, UsageError } from "../helpers/terminal.ts";

interface DiffOptions {
  config: string;
  dataset?: string;
  from: string;
  to?: string;
  format?: "rows" | "json" | "csv" | "xlsx";
  spreadsheet?: boolean;
  out?: string;
  exitCode?: boolean;
}

export async function diff(source: string, pairs: string[], options: DiffOptions): Promise<void> {
  const comparing = compare(source, pairs, options);
  if (!options.exitCode) return void (await comparing);
  // As with diff(1), a failure is then 2, so that a script does not take it for a change.
  const hasChanges = await comparing.then((check) => check()).catch((error) => tell(messageOf(error)));
  process.exitCode = hasChanges === undefined ? 2 : Number(hasChanges);
}

/** Writes the changes, and gives the means to tell whether there are any. */
async function compare(source: string, pairs: string[], options: DiffOptions): Promise<() => Promise<boolean>> {
  const { config, from, to, out, spreadsheet } = options;
  const onTerminal = out === undefined && process.stdout.isTTY;
  const extension = extname(out ?? "")
    .toLowerCase()
    .slice(1);
  const implied = spreadsheet ? "csv" : ["csv", "xlsx"].find((name) => name === extension);
  const asked = options.format ?? implied;
  if (onTerminal && asked === "xlsx") throw new UsageError("A workbook is no text. Name a file with --out.");

  const project = await loadProject(config, { skipFaulty: true });
  const { dataset, query } = await findQuery(source, project, options.dataset);
  const call = await storedCalls(project.manifest, { ...dataset, queries: [query] }, config);
  const changesAs = (format: string): Promise<Response> => {
    const controls = {
      [CHANGES_SINCE]: from,
      format,
      ...(to !== undefined && { version: to }),
      ...(spreadsheet && { download: "true" }),
    };
    return call(query, new URLSearchParams([...readValues(pairs), ...Object.entries(controls)]));
  };

  const response = await changesAs(asked ?? "rows");
  const body = new Blob([await response.arrayBuffer()]);
  const isJson = asked !== "csv" && asked !== "xlsx";
  // A table does not read back as easily as it is asked for again.
  const changes = async (): Promise<Changes> => JSON.parse(await (isJson ? body : await changesAs("rows")).text());
  if (out !== undefined) await replaceFile(out, body.stream());
  else if (!onTerminal) await pipeline(body.stream(), process.stdout, { end: false });
  else if (asked) print((await body.text()).replaceAll("\r\n", "\n").trimEnd());
  else print(drawChanges(await changes(), query, process.stdout.columns || 120).join("\n"));

  const warning = response.headers.get("x-changes-warning");
  if (warning) tell(warning);
  return async () => countChanges(await changes()) > 0;
}
