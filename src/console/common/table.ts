import { button, type Child, element, fill } from "./dom.ts";
import { type Paging, pager } from "./pager.ts";
import { openableRows } from "./rows.ts";
import { textOf } from "./values.ts";

export interface Column<Row> {
  title: string;
  /** What the column is sorted and filtered on, and what it shows unless it has `show`. */
  value(row: Row): unknown;
  show?(row: Row): Child;
  /** Has the gateway sort the whole result, in the place of the rows that are here. */
  sort?(descending: boolean): void;
}

interface Options {
  /** Set if the rows are one page already. */
  paging?: Paging;
  /** How the gateway sorted them. */
  sorted?: { title: string; descending: boolean };
  filter?: HTMLInputElement;
}

const PAGE_SIZE = 50;
const COLLATOR = new Intl.Collator(undefined, { numeric: true });

/** A table that sorts, filters and pages, with one line for each row until that is opened. */
export function table<Row>(columns: Column<Row>[], rows: Row[], { paging, sorted, filter }: Options = {}): HTMLElement {
  const body = element("tbody");
  const numeric = new Set(columns.filter((column) => holdsNumbers(rows.map(column.value))));
  const headers = columns.map(header);
  const footer = pager();
  const showRows = openableRows(body);
  let ordered = rows;

  function header(column: Column<Row>, index: number): HTMLElement {
    const cell = element("th", { scope: "col", className: numeric.has(column) ? "number" : "" });
    if (sorted?.title === column.title) cell.ariaSort = sorted.descending ? "descending" : "ascending";
    fill(
      cell,
      Object.assign(
        button(column.title, () => sortOn(column, cell)),
        { id: `sort-${index}` },
      ),
    );
    return cell;
  }

  function sortOn(column: Column<Row>, cell: HTMLElement): void {
    const descending = cell.ariaSort === "ascending";
    for (const other of headers) other.ariaSort = null;
    cell.ariaSort = descending ? "descending" : "ascending";
    if (column.sort) column.sort(descending);
    else {
      ordered = rows.toSorted((a, b) => compare(column.value(a), column.value(b), descending ? -1 : 1));
      showFrom(0);
    }
  }

  function showFrom(start: number): void {
    const wanted = filter?.value.trim().toLowerCase();
    const matches = (row: Row): boolean =>
      columns.some(({ value }) =>
        textOf(value(row))
          .toLowerCase()
          .includes(wanted ?? ""),
      );
    const found = wanted ? ordered.filter(matches) : ordered;
    const end = paging ? found.length : Math.min(start + PAGE_SIZE, found.length);
    const cellsOf = (row: Row): HTMLElement[] => columns.map((column) => dataCell(column, row, numeric.has(column)));
    showRows(found.slice(start, end).map((row) => element("tr", {}, ...cellsOf(row))));
    const shown = paging ?? {
      label: found.length > 0 ? `${start + 1}–${end} of ${found.length}` : "No rows",
      previous: start > 0 ? () => showFrom(start - PAGE_SIZE) : undefined,
      next: end < found.length ? () => showFrom(end) : undefined,
    };
    footer.show(shown, wanted && `The filter hides ${rows.length - found.length}${paging ? " on this page" : ""}.`);
  }

  if (filter) filter.oninput = () => showFrom(0);
  showFrom(0);
  const grid = element("table", {}, element("thead", {}, element("tr", {}, ...headers)), body);
  return element("div", {}, element("div", { className: "scroll" }, grid), footer.root);
}

function isEmpty(value: unknown): boolean {
  return value === null || value === undefined;
}

function holdsNumbers(values: unknown[]): boolean {
  const filled = values.filter((value) => !isEmpty(value));
  return filled.length > 0 && filled.every((value) => typeof value === "number");
}

function dataCell<Row>({ value, show }: Column<Row>, row: Row, isNumeric: boolean): HTMLElement {
  return element("td", { className: isNumeric ? "number" : "" }, show ? show(row) : textOf(value(row)));
}

/** Numbers come before text. Empty cells come last, in either direction. */
function compare(a: unknown, b: unknown, direction: number): number {
  const rank = (value: unknown): number => (typeof value === "number" ? 0 : isEmpty(value) ? 2 : 1);
  if (rank(a) !== rank(b)) return rank(a) - rank(b);
  if (typeof a === "number" && typeof b === "number") return direction * (a - b);
  return direction * COLLATOR.compare(textOf(a), textOf(b));
}
