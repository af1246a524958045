import type { Page } from "../../model/plan.ts";
import { keyOf, type Row } from "./table.ts";

/** Tells for each row in turn whether it lies beyond the page. */
export function pageEnd(page: Page | undefined, columns: string[]): (row: Row) => boolean {
  let room = page?.size ?? Infinity;
  if (page?.by === undefined) return () => room-- <= 0;
  const place = columns.indexOf(page.by);
  const objects = new Set<string>();
  return (row) => {
    const key = keyOf(row[place]);
    if (objects.size < room) objects.add(key);
    return !objects.has(key);
  };
}
