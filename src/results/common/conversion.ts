import type { Lease } from "../../memory/budget.ts";
import type { Output, QueryForm } from "../../model/plan.ts";
import type { Skim } from "./decode.ts";
import type { Emit, Reader, Remainder } from "./reader.ts";

/** What is to be read, and what is to be made of it. */
export interface ConversionRequest {
  /** The media type of the text. */
  type: string;
  base: string;
  maxRows?: number;
  /** The text of the query that it answers. */
  query?: string;
  form: QueryForm;
  output: Output;
  /** As in `Capacity`. */
  whole: number;
  /** For all that the reader and the writer keep. */
  memory: Lease;
  emit: Emit;
  /** As `emit`, for text that is in UTF-8 already. The bytes are copied at once. */
  emitText(bytes: Uint8Array): void;
  /** In the place of `emit`, for a format that is compressed already. */
  emitBytes(bytes: Uint8Array): void;
}

/** A reader that is joined to a writer. */
export interface Conversion {
  read: Reader;
  skim?: Skim;
  /** Follows the last `read`. */
  end(): Remainder;
  /** How many rows or quads have been read. */
  count: number;
  /** Only for a writer that needs the whole result: what to ask for instead, when that is too large for it. */
  advice?: string;
  /** Whether there was a row beyond the page. */
  more: boolean;
}
