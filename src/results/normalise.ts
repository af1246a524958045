import { type Lease, MemoryBudget } from "../memory/budget.ts";
import type { Output, QueryForm, Result } from "../model/plan.ts";
import type { Capacity } from "../model/platform.ts";
import { excerpt, Problem } from "../model/problem.ts";
import type { Conversion } from "./common/conversion.ts";
import { decode } from "./common/decode.ts";
import { contentTypeOf, givesGraph } from "./common/formats.ts";
import { parseMediaType } from "./common/media-type.ts";
import { Malformed } from "./common/reader.ts";
import { ResultBuffer, tooLarge } from "./common/result-buffer.ts";
import { type Additions, convertTable } from "./table/convert.ts";

/** An upstream's successful answer to a query. */
export interface Answer extends Additions {
  contentType: string | undefined;
  body: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** The upstream's row cap, if it says that it reached it. */
  maxRows?: number;
  /** What relative IRIs in a graph resolve against. */
  base: string;
  /** The text of the query that it answers. */
  query?: string;
  /** Whose share of the memory it takes. */
  caller?: string;
}

export interface ResultLimits extends Capacity {
  resultSize: number;
  /** Without one, the result has the memory to itself. */
  budget?: MemoryBudget;
}

const RAISE = "Ask for less, or raise limits.resultSize.";

/** What a byte takes until its row or quad is whole: as text, and once more when that is parsed. */
const UNREAD = 3;
const PIECES_PER_TURN = 4096;

/** Reads an answer in whatever dialect it came, and writes it as `output` asks. It gives a whole result or none. */
export async function normalise(
  answer: Answer,
  form: QueryForm,
  output: Output,
  limits: ResultLimits,
): Promise<Result> {
  const memory = (limits.budget ?? new MemoryBudget(limits)).lease("result", answer.caller);
  try {
    return await rewrite(answer, form, output, limits, memory);
  } finally {
    memory.close();
  }
}

async function rewrite(
  answer: Answer,
  form: QueryForm,
  output: Output,
  limits: ResultLimits,
  memory: Lease,
): Promise<Result> {
  const mediaType = parseMediaType(answer.contentType);
  const { type } = mediaType;
  const buffer = new ResultBuffer(limits, memory);
  const convert = givesGraph(form) ? (await import("./graph/convert.ts")).convertGraph : convertTable;
  const { base, maxRows, query, total, through } = answer;
  const conversion = await convert({
    type,
    base,
    maxRows,
    query,
    total,
    through,
    form,
    output,
    whole: limits.whole,
    memory,
    emit: buffer.add,
    emitText: buffer.addEncoded,
    emitBytes: buffer.addBytes,
  });
  if (!conversion) throw unreadable(type, form);
  memory.advice = conversion.advice ?? memory.advice;
  const measure = meter(conversion, limits, memory);

  try {
    for await (const { text, size, last } of decode(answer.body, mediaType, conversion.skim)) {
      measure(size);
      await conversion.read(text, last);
      await buffer.drain();
      if (!last) await memory.pause();
    }
    let pieces = 0;
    for (const text of conversion.end() ?? []) {
      buffer.add(text);
      if (!buffer.isFull && ++pieces % PIECES_PER_TURN > 0) continue;
      await buffer.drain();
      await memory.pause();
    }
    await buffer.drain();
    const { bytes, gzip } = await buffer.close();
    const { more } = conversion;
    // A page that got its extra row lost nothing to the cap.
    return { contentType: contentTypeOf(output.format), bytes, gzip, more, maxRows: more ? undefined : maxRows, total };
  } catch (error) {
    buffer.discard();
    throw error instanceof Malformed ? invalid(type, error) : error;
  }
}

/** Keeps count of the bytes that came in, and of those that are still in memory. */
function meter(conversion: Conversion, { resultSize, whole }: ResultLimits, memory: Lease): (size: number) => void {
  let total = 0;
  let unread = 0;
  let count = 0;
  return (size) => {
    const before = unread;
    total += size;
    unread = conversion.count > count ? size : unread + size;
    count = conversion.count;
    if (total > resultSize) throw tooLarge("The upstream's result", resultSize, RAISE);
    const atOnce = conversion.advice ? total : unread;
    if (atOnce > whole) throw tooLarge("What must be read at once", whole, conversion.advice);
    memory.add(UNREAD * (unread - before));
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
