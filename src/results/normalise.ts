import type { Output, QueryForm, Result } from "../model/plan.ts";
import type { Capacity } from "../model/platform.ts";
import { excerpt, Problem } from "../model/problem.ts";
import type { Conversion } from "./common/conversion.ts";
import { decode } from "./common/decode.ts";
import { contentTypeOf, givesGraph } from "./common/formats.ts";
import { parseMediaType } from "./common/media-type.ts";
import { Malformed } from "./common/reader.ts";
import { ResultBuffer, tooLarge } from "./common/result-buffer.ts";
import { convertTable } from "./table/convert.ts";

/** An upstream's successful answer to a query. */
interface Answer {
  contentType: string | undefined;
  body: AsyncIterable<Uint8Array>;
  /** The upstream's row cap, if it says that it reached it. */
  maxRows?: number;
  /** What relative IRIs in a graph resolve against. */
  base: string;
  /** The text of the query that it answers. */
  query?: string;
}

export interface ResultLimits extends Capacity {
  resultSize: number;
}

const RAISE = "Ask for less, or raise limits.resultSize.";

/** Reads an answer in whatever dialect it came, and writes it as `output` asks. It gives a whole result or none. */
export async function normalise(
  answer: Answer,
  form: QueryForm,
  output: Output,
  limits: ResultLimits,
): Promise<Result> {
  const mediaType = parseMediaType(answer.contentType);
  const { type } = mediaType;
  const buffer = new ResultBuffer(limits);
  const convert = givesGraph(form) ? (await import("./graph/convert.ts")).convertGraph : convertTable;
  const { base, maxRows, query } = answer;
  const conversion = await convert({
    type,
    base,
    maxRows,
    query,
    form,
    output,
    whole: limits.whole,
    emit: buffer.add,
    emitBytes: buffer.addBytes,
  });
  if (!conversion) throw unreadable(type, form);
  const measure = meter(conversion, limits);

  try {
    for await (const { text, size, last } of decode(answer.body, mediaType)) {
      measure(size);
      await conversion.read(text, last);
      await buffer.drain();
    }
    const { bytes, gzip } = await buffer.close();
    const { more } = conversion;
    // A page that got its extra row lost nothing to the cap.
    return { contentType: contentTypeOf(output.format), bytes, gzip, more, maxRows: more ? undefined : maxRows };
  } catch (error) {
    buffer.discard();
    throw error instanceof Malformed ? invalid(type, error) : error;
  }
}

/** Keeps count of the bytes that came in, and of those that are still in memory. */
function meter(conversion: Conversion, { resultSize, whole }: ResultLimits): (size: number) => void {
  let total = 0;
  let waiting = 0;
  let written = 0;
  return (size) => {
    total += size;
    waiting = conversion.written > written ? size : waiting + size;
    written = conversion.written;
    if (total > resultSize) throw tooLarge("The upstream's result", resultSize, RAISE);
    if (waiting > whole) throw tooLarge("What must be read at once", whole, conversion.advice);
  };
}

function unreadable(type: string, form: QueryForm): Problem {
  const what = type ? excerpt(type, 60) : "no content type";
  const advice = type.includes("html") ? "It may be a login page: check" : "Check";
  const detail = `The upstream answered ${form.toUpperCase()} with ${what}. ${advice} its "url", "auth" and "accept".`;
  return new Problem("upstream-invalid", detail);
}

function invalid(type: string, { message, line }: Malformed): Problem {
  const where = line === undefined ? "" : ` (line ${line})`;
  return new Problem("upstream-invalid", `The upstream's ${type} cannot be read: ${message}${where}.`);
}
