import type { QueryDetails } from "../gateway/openapi/describe-query.ts";
import type { Dataset } from "./common/api.ts";
import { element, fill, note } from "./common/dom.ts";
import { linkTo } from "./common/route.ts";

const LONGEST_SHORT_LIST = 8;

/** These outlive the list, which is drawn anew for each query that is picked. */
const search = element("input", {
  id: "filter",
  type: "search",
  ariaLabel: "Find a query",
  placeholder: "Find a query",
});
const openFolders = new Set<string>();

/** The dataset's queries, by folder. In a long list a folder is closed until it is used. */
export function queryList(dataset: Dataset, current: QueryDetails): HTMLElement {
  const isLong = dataset.queries.length > LONGEST_SHORT_LIST;
  const list = element("nav", { className: "queries", ariaLabel: "Stored queries" });
  openFolders.add(folderOf(current));

  function link({ name, summary }: QueryDetails): HTMLElement {
    const href = linkTo([dataset.name, "queries", name]);
    const properties = {
      id: `query-${name}`,
      href,
      title: summary ?? "",
      ariaCurrent: name === current.name ? "page" : null,
    };
    return element(
      "a",
      properties,
      element("strong", {}, name.split("/").at(-1)),
      summary && element("span", {}, summary),
    );
  }

  function draw(): void {
    const words = isLong ? search.value.toLowerCase().split(/\s+/).filter(Boolean) : [];
    const found = dataset.queries.filter(({ name, summary = "", tags }) =>
      words.every((word) => `${name} ${summary} ${tags}`.toLowerCase().includes(word)),
    );
    const groups = [...new Set(found.map(folderOf))].sort().flatMap((folder) => {
      const links = found.filter((query) => folderOf(query) === folder).map(link);
      return folder === "" ? links : folderGroup(folder, links, !isLong || words.length > 0);
    });
    fill(list, ...groups, found.length === 0 && note("No query matches."));
  }

  search.oninput = draw;
  draw();
  return element("aside", {}, dataset.description && note(dataset.description), isLong && search, list);
}

function folderGroup(folder: string, links: HTMLElement[], isOpen: boolean): HTMLElement {
  const heading = element("summary", {}, folder, element("small", {}, String(links.length)));
  const group = element("details", { open: isOpen || openFolders.has(folder) }, heading, ...links);
  heading.onclick = () => void (group.open ? openFolders.delete(folder) : openFolders.add(folder));
  return group;
}

function folderOf({ name }: QueryDetails): string {
  return name.slice(0, Math.max(0, name.lastIndexOf("/")));
}
