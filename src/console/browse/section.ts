import { copyButton } from "../common/copy.ts";
import { type Child, element, fill, note } from "../common/dom.ts";
import { failure } from "../common/failure.ts";
import { iriLink } from "../common/values.ts";
import { fetchButton } from "../results/snippets.ts";
import { growingList } from "./list.ts";
import type { Item, Source, Step } from "./source.ts";

/** One step of browsing, in a card with the means to take it along. It goes away if there is no content. */
export function section(title: string, step: Step, content: Promise<Child>): HTMLElement {
  const remarks = element("div", { className: "remarks", ariaLive: "polite" });
  const { file, call } = step;
  const copies = [
    file !== undefined && copyButton("Copy as stored query", () => file, remarks),
    call && fetchButton(call, "select", remarks),
  ];
  const bar = element(
    "div",
    { className: "bar" },
    element("h3", {}, title),
    element("div", { className: "row" }, ...copies),
  );
  const body = element("div", {}, note("Loading…"));
  const root = element("section", { className: "card result", ariaLabel: title, ariaBusy: "true" }, bar, remarks, body);
  content.catch(failure).then((shown) => {
    root.ariaBusy = "false";
    if (shown) fill(body, shown);
    else root.remove();
  });
  return root;
}

/** A section of links. `empty` is what it says if there are none. */
export function linksSection(title: string, step: Step, { naming }: Source, empty?: string): HTMLElement {
  const list = growingList<Item>(step, ({ id, label }) => element("li", {}, iriLink(id, naming, label)));
  list.root.className = "links";
  const content = list.more().then(() => (list.length() > 0 ? list.root : empty !== undefined && note(empty)));
  return section(title, step, content);
}
