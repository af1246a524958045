import { Malformed } from "../common/reader.ts";
import type { TableSink } from "./table.ts";
import { truthOf } from "./value.ts";

/** The one column in which stores answer ASK as a table: Virtuoso's two, Jena's, and our own. */
const COLUMNS = ["__ask_retval", "bool", "_askresult", "boolean"];

/** Takes the answer to an ASK, as a boolean or as the table that some stores and formats make of it. */
export function askSink(): TableSink & { answer(): boolean } {
  let answer: boolean | undefined;
  const settle = (value: boolean | undefined): void => {
    if (value === undefined || answer !== undefined) throw new Malformed("it has rows, where a boolean was asked for");
    answer = value;
  };

  return {
    boolean: settle,
    columns([name = "", ...others]): void {
      // In CSV and TSV, Oxigraph sends the bare word, which reads as a header.
      if (others.length > 0 || !COLUMNS.includes(name.toLowerCase())) settle(others.length ? undefined : truthOf(name));
    },
    row: ([term]) => settle(term && truthOf(term.value)),
    // Virtuoso says no with a table that has no row.
    answer: () => answer ?? false,
  };
}
