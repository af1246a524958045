import { button, element } from "../common/dom.ts";
import { failure } from "../common/failure.ts";
import type { Step } from "./source.ts";

interface List {
  root: HTMLElement;
  /** Adds the next page. */
  more(): Promise<void>;
  hasMore(): boolean;
  length(): number;
}

/** A list that grows by a page at a time. */
export function growingList<Row>(step: Step, item: (row: Row) => HTMLElement): List {
  const items = element("ul");
  const next = Object.assign(button("Show more", showMore), { className: "more", hidden: true });
  const root = element("div", {}, items, next);
  let pages = 0;
  let loading: Promise<void> | undefined;

  function more(): Promise<void> {
    loading ??= step
      .page<Row>(pages + 1)
      .then(({ rows, hasMore }) => {
        pages++;
        items.append(...rows.map(item));
        next.hidden = !hasMore;
      })
      .finally(() => {
        loading = undefined;
      });
    return loading;
  }

  async function showMore(): Promise<void> {
    const known = items.children.length;
    await more().catch((error) => root.append(failure(error)));
    items.children[known]?.querySelector("a")?.focus();
  }

  return { root, more, hasMore: () => !next.hidden, length: () => items.children.length };
}
