// Reads a table back from a result that the gateway wrote itself, in the format `json`.
import type { Result } from "../model/plan.ts";
import { decode } from "./common/decode.ts";
import { gunzip } from "./common/gunzip.ts";
import { parseMediaType } from "./common/media-type.ts";
import type { Answer } from "./normalise.ts";
import { jsonReader } from "./table/json.ts";
import type { Row } from "./table/table.ts";

/** The result as if an upstream gave it, so that it can be written in another format. */
export function answerOf({ contentType, bytes, gzip, maxRows }: Result): Answer {
  return { contentType, body: gzip ? gunzip(bytes) : [bytes], maxRows, base: "" };
}

/** Calls `take` for each row, with its terms in these columns. */
export async function readRows(
  result: Result,
  columns: string[] | ((all: string[]) => string[]),
  take: (terms: Row) => void,
): Promise<void> {
  let places: number[] = [];
  const read = jsonReader({
    columns(names): void {
      places = (Array.isArray(columns) ? columns : columns(names)).map((column) => names.indexOf(column));
    },
    row: (row) => take(places.map((place) => row[place])),
    boolean(): void {},
  });
  const { body, contentType } = answerOf(result);
  for await (const { text, last } of decode(body, parseMediaType(contentType))) await read(text, last);
}
