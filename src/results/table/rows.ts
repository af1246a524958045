import { badParameter, excerpt } from "../../model/problem.ts";
import type { Emit } from "../common/reader.ts";
import { ObjectList, type Spelling } from "./object-list.ts";
import type { Ending, TableWriter } from "./table.ts";
import { mayHaveValue, plainJson } from "./value.ts";

const AS_VALUES: Spelling = { format: "rows", json: plainJson, quotes: (term) => !mayHaveValue(term) };

/** Plain JSON: an object for each row, with a plain value for each column. */
export function rowsWriter(emit: Emit): TableWriter {
  const objects = new ObjectList(emit, AS_VALUES);
  return {
    objects,
    columns(names): void {
      objects.columns(names);
      emit(`{"columns":${JSON.stringify(names)},"rows":[`);
    },
    row: objects.row,
    end: (ending) => emit(closeRows(ending)),
    boolean: (value) => emit(`{"boolean":${value}}`),
  };
}

/** What follows the last of the `"rows"`. */
export function closeRows({ next, total, truncated }: Ending): string {
  const members = JSON.stringify({ next, total, truncated });
  return members === "{}" ? "]}" : `],${members.slice(1)}`;
}

/** One column, as a bare array. */
export function columnWriter(emit: Emit, column: string): TableWriter {
  let place = 0;
  let separator = "";
  return {
    columns(names): void {
      place = names.indexOf(column);
      if (place < 0) {
        const detail = `The result has no column "${excerpt(column)}". Its columns are: ${excerpt(names.join(", "), 400)}.`;
        throw badParameter("column", detail);
      }
      emit("[");
    },
    row(row): void {
      emit(separator + plainJson(row[place]));
      separator = ",";
    },
    end: () => emit("]"),
    boolean(): never {
      throw badParameter("column", 'ASK has no columns. Leave out "column".');
    },
  };
}
