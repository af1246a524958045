// A table's rows open on a click or Enter. Tab stops at one row and its links, and the arrow keys choose which.

const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1, Home: -Infinity, End: Infinity };

/** Gives the function that puts rows in the body. */
export function openableRows(body: HTMLTableSectionElement): (rows: HTMLTableRowElement[]) => void {
  const rowOf = ({ target }: Event): HTMLTableRowElement | null => (target as Element).closest("tr");

  function stopAt(current: HTMLTableRowElement | null | undefined): void {
    for (const row of body.rows) {
      for (const node of [row, ...row.querySelectorAll("a")]) node.tabIndex = row === current ? 0 : -1;
    }
  }

  body.addEventListener("focusin", (event) => stopAt(rowOf(event)));
  body.onclick = (event) => {
    const isSelecting = getSelection()?.isCollapsed === false;
    if (!isSelecting && !(event.target as Element).closest("a, details")) rowOf(event)?.classList.toggle("open");
  };
  body.onkeydown = (event) => {
    const row = rowOf(event);
    const step = STEPS[event.key];
    if (row && step) body.rows[Math.max(0, Math.min(row.sectionRowIndex + step, body.rows.length - 1))]?.focus();
    else if (event.target === row && (event.key === "Enter" || event.key === " ")) row?.classList.toggle("open");
    else return;
    event.preventDefault();
  };

  return (rows) => {
    body.replaceChildren(...rows);
    stopAt(rows[0]);
  };
}
