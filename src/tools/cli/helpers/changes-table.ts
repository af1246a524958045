import type { StoredQuery } from "../../../model/stored-query.ts";
import { headingBeside } from "../../../results/changes/write.ts";
import { drawTable, type Row } from "./table.ts";

export interface Changes {
  added: Row[];
  removed: Row[];
  changed: { before: Row; after: Row }[];
}

export function countChanges({ added, removed, changed }: Changes): number {
  return added.length + removed.length + changed.length;
}

/** The lines for a terminal. Below a row as it was, `after` shows only the values that differ. */
export function drawChanges(changes: Changes, { columns, transform }: StoredQuery): string[] {
  if (countChanges(changes) === 0) return ["No changes."];
  const { added, removed, changed } = changes;
  const heading = headingBeside(transform?.kind === "object" ? transform.fields.map(([name]) => name) : columns);
  const line = (change: string, row: Row): Row => ({ [heading]: change, ...row });
  const rows = [
    ...added.map((row) => line("added", row)),
    ...removed.map((row) => line("removed", row)),
    ...changed.flatMap(({ before, after }) => [line("before", before), line("after", newValues(before, after))]),
  ];
  return [...drawTable(rows), `${added.length} added, ${removed.length} removed, ${changed.length} changed`];
}

function newValues(before: Row, after: Row): Row {
  const differing = Object.entries(after).filter(
    ([name, value]) => JSON.stringify(value) !== JSON.stringify(before[name]),
  );
  return Object.fromEntries(
    differing.map(([name, value]) => [name, value === null || value === "" ? "(empty)" : value]),
  );
}
