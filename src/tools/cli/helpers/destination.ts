// Where `run` puts its results.
import { join } from "node:path";
import { concat } from "../../../model/encoding.ts";
import type { Format } from "../../../model/plan.ts";
import { FORMATS } from "../../../results/common/formats.ts";
import { replaceFile } from "./files.ts";

export interface Destination {
  takes(format: Format): boolean;
  /** Takes the answer of a query, and says where it went. */
  put(query: string, format: Format, response: Response): Promise<string>;
  close?(): Promise<void>;
}

export function inFolder(folder: string): Destination {
  return {
    takes: () => true,
    async put(query, format, { body }) {
      const file = join(folder, `${query}.${FORMATS[format].extension}`);
      await replaceFile(file, body ?? "");
      return file;
    },
  };
}

/** Each answer is a workbook of its own first, so a query that fails leaves no half sheet. */
export async function inWorkbook(file: string): Promise<Destination> {
  const { sheetOf, Workbook } = await import("../../../results/table/workbook.ts");
  const chunks: Uint8Array[] = [];
  const workbook = new Workbook((bytes) => chunks.push(bytes));
  return {
    takes: (format) => format === "xlsx",
    async put(query, _format, response) {
      const xml = sheetOf(new Uint8Array(await response.arrayBuffer()));
      const { name, write } = workbook.addSheet(query);
      write(xml, true);
      return `sheet "${name}"`;
    },
    async close() {
      if (chunks.length === 0) throw new Error(`No query gave a table, so ${file} is not written.`);
      workbook.close();
      await replaceFile(file, concat(chunks));
    },
  };
}
