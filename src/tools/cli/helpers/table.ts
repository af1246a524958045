import { escapeControls } from "./terminal.ts";

export type Row = Record<string, unknown>;

const GAP = "  ";
const NARROWEST = 8;
const DOUBLE_WIDTH = /[\p{Script=Han}\p{Emoji_Presentation}\u3000-\u30FF\uAC00-\uD7A3\uFF01-\uFF60]/u;
const NO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u;

/** The lines of a table that fits the terminal if it can. Cells that must give way end in an ellipsis. */
export function drawTable(rows: Row[]): string[] {
  const width = process.stdout.columns || 120;
  const columns = [...new Set(rows.flatMap(Object.keys))];
  if (columns.length === 0) return [];
  const cells = [columns.map(cellText), ...rows.map((row) => columns.map((column) => cellText(row[column])))];
  const wanted = columns.map((_, index) => cells.reduce((most, row) => Math.max(most, widthOf(row[index] ?? "")), 0));
  const widths = share(wanted, width - GAP.length * (columns.length - 1));
  const rule = widths.map((size) => "─".repeat(size));
  return cells.toSpliced(1, 0, rule).map((row) => {
    const fitted = widths.map((size, index) => fit(row[index] ?? "", size));
    return fitted.join(GAP).trimEnd();
  });
}

function cellText(value: unknown): string {
  if (value === null || value === undefined) return "";
  const text = typeof value === "string" ? value : JSON.stringify(value);
  // A line break would let data pose as a row of its own.
  return escapeControls(text.replace(/[\t\r\n]+/g, " "));
}

/** Narrow columns get what they want, and the wide ones share the rest. */
function share(wanted: number[], room: number): number[] {
  let left = room;
  for (const [index, size] of wanted.toSorted((a, b) => a - b).entries()) {
    const fair = Math.floor(left / (wanted.length - index));
    if (size > fair) return wanted.map((each) => Math.min(each, Math.max(fair, NARROWEST)));
    left -= size;
  }
  return wanted;
}

function fit(text: string, size: number): string {
  const spare = size - widthOf(text);
  if (spare >= 0) return text + " ".repeat(spare);
  let kept = "";
  let used = 0;
  for (const character of text) {
    if (used + widthOf(character) >= size) break;
    kept += character;
    used += widthOf(character);
  }
  return `${kept}…${" ".repeat(size - used - 1)}`;
}

function widthOf(text: string): number {
  if (!/[^ -~]/.test(text)) return text.length;
  let width = 0;
  for (const character of text) {
    if (!NO_WIDTH.test(character)) width += DOUBLE_WIDTH.test(character) ? 2 : 1;
  }
  return width;
}
