import { element, fill, note, showCurrent } from "../common/dom.ts";
import { failure } from "../common/failure.ts";
import { iriLink } from "../common/values.ts";
import { growingList } from "./list.ts";
import type { Ancestor, Item, Source } from "./source.ts";

interface Branch extends Item {
  /** Virtuoso gives 1 or 0. */
  hasChildren: boolean | number;
}

/** A level that is being filled, or has been. */
interface Level {
  /** Loads further pages until it has this one, or there are no more. */
  find(id: string): Promise<TreeNode | undefined>;
}

interface TreeNode {
  link: HTMLElement;
  open(): Level | undefined;
}

/** So that a level of very many is not loaded whole to show where one of them stands. */
const MOST_PAGES_SOUGHT = 10;

/** The classes and concepts, as nested lists. Each level is asked for when it is first opened. */
export function classTree(source: Source): { root: HTMLElement; reveal(path: string[]): Promise<void> } {
  const root = element("nav", { className: "tree", ariaLabel: "Classes" });
  const top = level(root, undefined);
  let reveals = 0;

  function level(parent: HTMLElement, id: string | undefined): Level {
    const nodes = new Map<string, TreeNode>();
    const step = id === undefined ? source.step("roots") : source.step("children", { id });
    const list = growingList<Branch>(step, (branch) => item(branch, nodes));
    const empty = id === undefined && note("There are no subclasses or broader concepts, so there is no tree.");
    fill(parent, note("Loading…"));
    const ready = list.more().then(
      () => fill(parent, nodes.size > 0 || !empty ? list.root : empty),
      (error) => fill(parent, failure(error)),
    );
    async function find(wanted: string): Promise<TreeNode | undefined> {
      await ready;
      for (let page = 1; page < MOST_PAGES_SOUGHT && !nodes.has(wanted) && list.hasMore(); page++) await list.more();
      return nodes.get(wanted);
    }
    return { find };
  }

  function item({ id, label, ...branch }: Branch, nodes: Map<string, TreeNode>): HTMLElement {
    const hasChildren = Boolean(branch.hasChildren);
    const link = iriLink(id, source.naming, label) as HTMLElement;
    const toggle = element("button", { type: "button", ariaExpanded: "false", ariaLabel: `Below ${link.textContent}` });
    const below = element("div", { hidden: true });
    let children: Level | undefined;
    function setOpen(isOpen: boolean): Level {
      toggle.ariaExpanded = String(isOpen);
      below.hidden = !isOpen;
      children ??= level(below, id);
      return children;
    }
    toggle.onclick = () => setOpen(toggle.ariaExpanded !== "true");
    nodes.set(id, { link, open: () => (hasChildren ? setOpen(true) : undefined) });
    return element(
      "li",
      {},
      element("div", { className: "branch" }, hasChildren && toggle, link),
      hasChildren && below,
    );
  }

  /** `path` leads from a root to the resource that is shown. */
  async function reveal(path: string[]): Promise<void> {
    const turn = ++reveals;
    const shown = path.at(-1);
    const isShown = (link: HTMLElement): boolean => link.title === shown;
    const links = (): HTMLElement[] => [...root.querySelectorAll("a")];
    // With several parents it may be in view already, under the one that the user opened.
    if (!links().some((link) => isShown(link) && !link.closest("[hidden]"))) {
      let current: Level | undefined = top;
      for (const id of path) current = (await current?.find(id))?.open();
    }
    if (turn !== reveals) return;
    for (const link of links()) link.ariaCurrent = isShown(link) ? "page" : null;
    showCurrent(root);
  }

  return { root, reveal };
}

/** The chain of first parents, from the top down to `id`. It stops where a cycle closes. */
export function pathTo(id: string, ancestors: Ancestor[]): string[] {
  const path = [id];
  const parentOf = (child: string | undefined): string | undefined =>
    ancestors.find((row) => row.id === child && row.parent && !path.includes(row.parent))?.parent;
  for (let parent = parentOf(id); parent; parent = parentOf(parent)) path.unshift(parent);
  return path;
}
