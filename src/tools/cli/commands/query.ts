import { extname } from "node:path";
import { loadProject } from "../../../compiler/load.ts";
import type { Format } from "../../../model/plan.ts";
import type { StoredQuery } from "../../../model/stored-query.ts";
import { FORMATS, givesGraph } from "../../../results/common/formats.ts";
import { checkPrintable, extensionOf, goesToTerminal, writeResult } from "../helpers/output.ts";
import { findQuery } from "../helpers/query-source.ts";
import { asAsked, readValues, storedCalls, truncation } from "../helpers/stored-call.ts";
import { drawTable, type Row } from "../helpers/table.ts";
import { count, tell } from "../helpers/terminal.ts";

interface QueryOptions {
  config: string;
  dataset?: string;
  format?: Format;
  spreadsheet?: boolean;
  out?: string;
}

/** A result in the format `rows`. */
interface Rows {
  boolean?: boolean;
  rows?: Row[];
  total?: number;
}

export async function query(source: string, pairs: string[], options: QueryOptions): Promise<void> {
  const values = readValues(pairs);
  const project = await loadProject(options.config, { skipFaulty: true });
  const found = await findQuery(source, project, options.dataset);
  const asked = asAsked(found.query, values);
  const call = await storedCalls(project.manifest, { ...found.dataset, queries: [asked] }, options.config);

  const format = options.format ?? impliedFormat(asked, options);
  if (format && !values.has("format")) values.set("format", format);
  if (options.spreadsheet) values.set("download", "true");
  checkPrintable(values.get("format"), options.out);
  const response = await call(asked, values);

  if (!response.body || asked.form === "update") return tell("The update is done.");
  const draw = (json: Rows & Row): string[] => linesOf(asked.one ? { rows: [json] } : json);
  await writeResult(response.body, options.out, values.has("format") || values.has("column") ? undefined : draw);

  if (options.out !== undefined && !values.has("format")) tellUnaskedFormat(options.out, response);
  const warning = truncation(response);
  if (warning) tell(warning);
}

function impliedFormat(asked: StoredQuery, { spreadsheet, out }: QueryOptions): string | undefined {
  if (asked.form === "update") return undefined;
  if (spreadsheet) return "csv";
  if (goesToTerminal(out) && givesGraph(asked.form)) return "turtle";
  const extension = extensionOf(out);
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

function linesOf({ boolean, rows, total }: Rows): string[] {
  if (!rows) return [String(boolean)];
  return [...drawTable(rows), count(rows.length, "row") + (total === undefined ? "" : ` of ${total}`)];
}
