import { badge, type Child, element, note } from "../common/dom.ts";
import { type Column, table } from "../common/table.ts";
import { type Naming, show, withIris } from "../common/values.ts";

type Row = Record<string, unknown>;

interface Changes {
  added: Row[];
  removed: Row[];
  changed: { before: Row; after: Row }[];
}

interface Change {
  kind: keyof typeof TONES;
  row: Row;
  before?: Row;
}

const TONES = { added: "good", removed: "bad", changed: "warn" } as const;

/** One row for each change. A value that changed shows what it was. */
export function showChanges(
  { added, removed, changed }: Changes,
  naming: Naming,
  filter: HTMLInputElement,
): { summary: string; content: Child; hasRows?: boolean } {
  const changes: Change[] = [
    ...changed.map(({ before, after }) => ({ kind: "changed" as const, row: after, before })),
    ...added.map((row) => ({ kind: "added" as const, row })),
    ...removed.map((row) => ({ kind: "removed" as const, row })),
  ];
  if (changes.length === 0) return { summary: "No changes", content: note("Both versions give the same result.") };

  const kind: Column<Change> = {
    title: "Change",
    value: (one) => one.kind,
    show: (one) => badge(one.kind, TONES[one.kind]),
  };
  const columns = [...new Set(changes.flatMap(({ row }) => Object.keys(row)))].map(
    (title): Column<Change> => ({ title, value: ({ row }) => row[title], show: (one) => cellOf(title, one, naming) }),
  );
  const summary = `${added.length} added, ${removed.length} removed, ${changed.length} changed`;
  return { summary, hasRows: true, content: table([kind, ...columns], changes, { filter }) };
}

function cellOf(name: string, { row, before }: Change, naming: Naming): Child {
  const shown = (from: Row): Child => show(withIris(from[name]), naming);
  if (!before || JSON.stringify(before[name]) === JSON.stringify(row[name])) return shown(row);
  return element(
    "span",
    { className: "change" },
    element("del", {}, shown(before)),
    " ",
    element("ins", {}, shown(row)),
  );
}
