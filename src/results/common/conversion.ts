import type { Output, QueryForm } from "../../model/plan.ts";
import type { Emit, Reader } from "./reader.ts";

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
  emit: Emit;
  /** In the place of `emit`, for a format that is compressed already. */
  emitBytes(bytes: Uint8Array): void;
}

/** A reader that is joined to a writer. */
export interface Conversion {
  read: Reader;
  /** How many rows or quads have been let go of. A writer that needs the whole result lets go of none. */
  written: number;
  /** For such a writer: what to ask for instead, when the result is too large for it. */
  advice?: string;
  /** Whether there was a row beyond the page. */
  more: boolean;
}
