import { loadProject } from "../../../compiler/load.ts";
import { CHANGES_SINCE } from "../../../gateway/planning/controls.ts";
import { messageOf } from "../../../model/problem.ts";
import { type Changes, countChanges, drawChanges } from "../helpers/changes-table.ts";
import { checkPrintable, extensionOf, writeResult } from "../helpers/output.ts";
import { findQuery } from "../helpers/query-source.ts";
import { readValues, storedCalls } from "../helpers/stored-call.ts";
import { tell } from "../helpers/terminal.ts";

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

/** The formats that give the changes as one table. The others are JSON. */
const TABLES = ["csv", "xlsx"];

export async function diff(source: string, pairs: string[], options: DiffOptions): Promise<void> {
  try {
    await compare(source, pairs, options);
  } catch (error) {
    if (!options.exitCode) throw error;
    // As with diff(1), a failure is then 2, so that a script does not take it for a change.
    tell(messageOf(error));
    process.exitCode = 2;
  }
}

async function compare(source: string, pairs: string[], options: DiffOptions): Promise<void> {
  const { config, from, to, out, spreadsheet } = options;
  const asked = options.format ?? (spreadsheet ? "csv" : TABLES.find((format) => format === extensionOf(out)));
  checkPrintable(asked, out);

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
  const body = await response.blob();
  await writeResult(body.stream(), out, asked ? undefined : (changes: Changes) => drawChanges(changes, query));
  const warning = response.headers.get("x-changes-warning");
  if (warning) tell(warning);
  if (!options.exitCode) return;

  // A table does not read back as easily as it is asked for again.
  const json = asked && TABLES.includes(asked) ? await changesAs("rows") : body;
  process.exitCode = countChanges(JSON.parse(await json.text())) > 0 ? 1 : 0;
}
