// For a query with `one: true`, whose answer is its single row or object.
import { Problem } from "../../model/problem.ts";
import type { Emit } from "../common/reader.ts";
import type { Ending, TableWriter } from "./table.ts";
import { plainJson } from "./value.ts";

export function oneRowWriter(emit: Emit): Omit<TableWriter, "boolean"> {
  let keys: string[] = [];
  let count = 0;
  return {
    columns(names): void {
      keys = names.map((name) => JSON.stringify(name));
    },
    row(row): void {
      if (++count > 1) throw notUnique();
      emit(`{${keys.map((key, place) => `${key}:${plainJson(row[place])}`)}}`);
    },
    end: (ending) => requireOne(count, ending),
  };
}

export function requireOne(count: number, { truncated }: Ending): undefined {
  if (count > 1) throw notUnique();
  if (truncated) throw new Problem("upstream-incomplete", "The upstream cut the result off at its row cap.");
  if (count === 0) throw new Problem("not-found", "Nothing matches these values.");
}

function notUnique(): Problem {
  return new Problem("not-unique", "The query promises one result, but several match. format=json shows them all.");
}
