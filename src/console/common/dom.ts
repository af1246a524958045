export type Child = Node | string | false | undefined;

/** No property that parses markup can be set, so whatever the data holds stays text. */
type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<
  Omit<HTMLElementTagNameMap[Tag], "innerHTML" | "outerHTML">
>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<Tag> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  fill(node, ...children);
  return node;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

export function button(label: string, onclick: () => unknown): HTMLButtonElement {
  return element("button", { type: "button", onclick }, label);
}

export function form(className: string, submit: () => unknown, ...children: Child[]): HTMLFormElement {
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    submit();
  };
  return element("form", { className, onsubmit }, ...children);
}

export function badge(text: string, tone: "plain" | "good" | "warn" | "bad" = "plain"): HTMLElement {
  return element("span", { className: `badge ${tone}` }, text);
}

export function note(...children: Child[]): HTMLElement {
  return element("p", { className: "note" }, ...children);
}

export function card(...children: Child[]): HTMLElement {
  return element("section", { className: "card" }, ...children);
}

/** Whoever uses a keyboard is put back on the control that takes the place of theirs, known by its id or its name. */
export function keepingFocus(draw: () => void): void {
  const id = document.activeElement?.id;
  const name = document.activeElement?.getAttribute("name");
  draw();
  const twin = id ? document.getElementById(id) : name && document.getElementsByName(name)[0];
  if (twin) twin.focus({ preventScroll: true });
}

/** Scrolls a list to its current link. Unlike `scrollIntoView`, this leaves the page where it is. */
export function showCurrent(list: Element | null): void {
  const current = [...(list?.querySelectorAll<HTMLElement>("[aria-current]") ?? [])].find((link) => link.offsetParent);
  if (!list || !current) return;
  const offset = current.getBoundingClientRect().top - list.getBoundingClientRect().top;
  if (offset < 0 || offset > list.clientHeight - current.offsetHeight) list.scrollTop += offset - list.clientHeight / 3;
}
