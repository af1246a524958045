import { element } from "./dom.ts";

export interface Paging {
  label: string;
  previous?: () => void;
  next?: () => void;
}

export function pager(): { root: HTMLElement; show(paging: Paging, remark?: string): void } {
  const text = element("span");
  const back = element("button", { type: "button", name: "previous-page" }, "Previous");
  const forward = element("button", { type: "button", name: "next-page" }, "Next");
  const root = element("div", { className: "pager row" }, text, back, forward);

  function show({ label, previous, next }: Paging, remark?: string): void {
    root.hidden = !previous && !next && !remark;
    text.textContent = remark ? `${label}. ${remark}` : label;
    // A button that is truly disabled would drop the keyboard's focus on reaching the last page.
    Object.assign(back, { onclick: previous ?? null, ariaDisabled: String(!previous) });
    Object.assign(forward, { onclick: next ?? null, ariaDisabled: String(!next) });
  }

  return { root, show };
}
