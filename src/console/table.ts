import { button, type Child, element, fill } from "./dom.ts";

interface Column<Row> {
  title: string;
  /** What the column is sorted on, and what it shows unless it has `show`. */
  value(row: Row): unknown;
  show?(row: Row): Child;
}

export interface Paging {
  label: string;
  previous?: () => void;
  next?: () => void;
}

const PAGE_SIZE = 50;
const COLLATOR = new Intl.Collator(undefined, { numeric: true });

/** A sortable table. It pages its rows itself, unless they are one page already and come with `paging`. */
export function table<Row>(columns: Column<Row>[], rows: Row[], paging?: Paging): HTMLElement {
  const body = element("tbody");
  const numeric = new Set(columns.filter((column) => holdsNumbers(rows.map(column.value))));
  const headers = columns.map(header);
  const footer = pager();
  let sorted = rows;

  function header(column: Column<Row>): HTMLElement {
    const cell = element("th", { scope: "col", className: numeric.has(column) ? "number" : "" });
    cell.append(button(column.title, () => sortOn(column, cell)));
    return cell;
  }

  function sortOn(column: Column<Row>, cell: HTMLElement): void {
    const direction = cell.ariaSort === "ascending" ? -1 : 1;
    for (const other of headers) other.ariaSort = null;
    cell.ariaSort = direction === 1 ? "ascending" : "descending";
    sorted = rows.toSorted((a, b) => compare(column.value(a), column.value(b), direction));
    showFrom(0);
  }

  function showFrom(start: number): void {
    const end = paging ? rows.length : Math.min(start + PAGE_SIZE, rows.length);
    const cellsOf = (row: Row): HTMLElement[] => columns.map((column) => dataCell(column, row, numeric.has(column)));
    fill(body, ...sorted.slice(start, end).map((row) => element("tr", {}, ...cellsOf(row))));
    footer.show(
      paging ?? {
        label: `${start + 1}–${end} of ${rows.length}`,
        previous: start > 0 ? () => showFrom(start - PAGE_SIZE) : undefined,
        next: end < rows.length ? () => showFrom(end) : undefined,
      },
    );
  }

  showFrom(0);
  const grid = element("table", {}, element("thead", {}, element("tr", {}, ...headers)), body);
  return element("div", {}, element("div", { className: "scroll", tabIndex: 0 }, grid), footer.root);
}

function isEmpty(value: unknown): boolean {
  return value === null || value === undefined;
}

function holdsNumbers(values: unknown[]): boolean {
  const filled = values.filter((value) => !isEmpty(value));
  return filled.length > 0 && filled.every((value) => typeof value === "number");
}

function dataCell<Row>(column: Column<Row>, row: Row, isNumeric: boolean): HTMLElement {
  const value = column.value(row);
  const className = isNumeric ? "number" : typeof value === "object" ? "nested" : "";
  return element("td", { className }, column.show ? column.show(row) : asText(value));
}

function asText(value: unknown): string {
  if (isEmpty(value)) return "";
  if (Array.isArray(value)) return value.map((item) => JSON.stringify(item)).join("\n");
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** Numbers come before text. Empty cells come last, in either direction. */
function compare(a: unknown, b: unknown, direction: number): number {
  const rank = (value: unknown): number => (typeof value === "number" ? 0 : isEmpty(value) ? 2 : 1);
  if (rank(a) !== rank(b)) return rank(a) - rank(b);
  if (typeof a === "number" && typeof b === "number") return direction * (a - b);
  return direction * COLLATOR.compare(asText(a), asText(b));
}

function pager(): { root: HTMLElement; show(paging: Paging): void } {
  const text = element("span");
  const back = element("button", { type: "button", id: "previous-page" }, "Previous");
  const forward = element("button", { type: "button", id: "next-page" }, "Next");
  const root = element("div", { className: "pager row" }, text, back, forward);

  function show({ label, previous, next }: Paging): void {
    root.hidden = !previous && !next;
    text.textContent = label;
    // A button that is truly disabled would drop the keyboard's focus on reaching the last page.
    Object.assign(back, { onclick: previous ?? null, ariaDisabled: String(!previous) });
    Object.assign(forward, { onclick: next ?? null, ariaDisabled: String(!next) });
  }

  return { root, show };
}
