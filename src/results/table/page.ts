import type { Page } from "../../model/plan.ts";
import { keyOf, type Row } from "./table.ts";

/** Tells for each row in turn, by its number from 1, whether it lies beyond the page. */
export function pageEnd(page: Page | undefined, columns: string[]): (row: Row, number: number) => boolean {
  const room = page?.size ?? Infinity;
  if (page?.by === undefined) return (_, number) => number > room;
  const place = columns.indexOf(page.by);
  const objects = new Set<string>();
  return (row) => {
    const key = keyOf(row[place]);
    if (objects.size < room) objects.add(key);
    return !objects.has(key);
  };
}
