import { extname } from "node:path";
import { pipeline } from "node:stream/promises";
import { loadProject } from "../../../compiler/load.ts";
import type { Format } from "../../../model/plan.ts";
import type { StoredQuery } from "../../../model/stored-query.ts";
import { FORMATS, givesGraph } from "../../../results/common/formats.ts";
import { replaceFile } from "../helpers/files.ts";
import { findQuery } from "../helpers/query-source.ts";
import { asAsked, readValues, storedCalls, truncation } from "../helpers/stored-call.ts";
import { drawTable } from "../helpers/table.ts";
import { count, print, tell, UsageError } from "../helpers/terminal.ts";

interface QueryOptions {
  config: string;
  dataset?: string;
  format?: Format;
  spreadsheet?: boolean;
  out?: string;
}

export async function query(source: string, pairs: string[], options: QueryOptions): Promise<void> {
  const values = readValues(pairs);
  const project = await loadProject(options.config, { skipFaulty: true });
  const found = await findQuery(source, project, options.dataset);
  const asked = asAsked(found.query, values);
  const call = await storedCalls(project.manifest, { ...found.dataset, queries: [asked] }, options.config);

  const onTerminal = options.out === undefined && process.stdout.isTTY;
  const format = options.format ?? impliedFormat(asked, options, onTerminal);
  if (format && !values.has("format")) values.set("format", format);
  if (options.spreadsheet) values.set("download", "true");
  if (onTerminal && values.get("format") === "xlsx")
    throw new UsageError("A workbook is no text. Name a file with --out.");
  const response = await call(asked, values);

  if (!response.body || asked.form === "update") return tell("The update is done.");
  if (options.out !== undefined) await replaceFile(options.out, response.body);
  else if (!onTerminal) await pipeline(response.body, process.stdout, { end: false });
  else if (values.has("format") || values.has("column"))
    print((await response.text()).replaceAll("\r\n", "\n").trimEnd());
  else print(linesOf(asked.one ? { rows: [await response.json()] } : await response.json()).join("\n"));

  if (options.out !== undefined && !values.has("format")) tellUnaskedFormat(options.out, response);
  const warning = truncation(response);
  if (warning) tell(warning);
}

function impliedFormat(
  asked: StoredQuery,
  { spreadsheet, out }: QueryOptions,
  onTerminal: boolean,
): string | undefined {
  if (asked.form === "update") return undefined;
  if (spreadsheet) return "csv";
  if (onTerminal && givesGraph(asked.form)) return "turtle";
  const extension = extname(out ?? "")
    .slice(1)
    .toLowerCase();
  // Each form has its own kind of JSON, which is its default, and its own kind of XML.
  if (extension === "json") return undefined;
  if (extension === "xml") return givesGraph(asked.form) ? "rdfxml" : "xml";
  return Object.entries(FORMATS).find(([, format]) => format.extension === extension)?.[0];
}

/** A name such as `report.xls` promises a format that the file does not have. */
function tellUnaskedFormat(out: string, { headers }: Response): void {
  const extension = extname(out);
  if (extension === "" || extension.toLowerCase() === ".json") return;
  const type = headers.get("content-type")?.split(";")[0];
  tell(`"${extension}" names no format, so ${out} holds JSON (${type}). Choose another with --format.`);
}

function linesOf({
  boolean,
  rows,
  total,
}: {
  boolean?: boolean;
  rows?: Record<string, unknown>[];
  total?: number;
}): string[] {
  if (!rows) return [String(boolean)];
  const tally = count(rows.length, "row") + (total === undefined ? "" : ` of ${total}`);
  return [...drawTable(rows, process.stdout.columns || 120), tally];
}
