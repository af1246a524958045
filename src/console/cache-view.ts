import type { Listed } from "../gateway/cache/listing.ts";
import { type Dataset, pathOf, read, send } from "./common/api.ts";
import { button, element, fill, note } from "./common/dom.ts";
import { failure } from "./common/failure.ts";
import { table } from "./common/table.ts";
import { count, duration, size } from "./common/units.ts";

interface Listing {
  purges: "shared" | "per-instance";
  entries: Listed[];
}

export async function cacheView(dataset: Dataset): Promise<HTMLElement> {
  const path = pathOf("datasets", dataset.name, "cache");
  const status = element("div", { className: "row facts", role: "status" });
  const output = element("div");

  async function refresh(outcome?: string): Promise<void> {
    const { purges, entries } = await read<Listing>(path);
    const bytes = entries.reduce((total, entry) => total + entry.size, 0);
    const reach = purges === "shared" ? "A purge reaches every instance." : "A purge reaches this instance only.";
    const total = element("strong", {}, `${count(entries.length, "entry", "entries")}, ${size(bytes)}`);
    fill(status, total, element("span", {}, outcome ?? reach));
    fill(output, entries.length > 0 ? entryTable(entries) : note("Nothing is cached."));
  }

  async function purge(): Promise<void> {
    await send({ method: "DELETE", path });
    await refresh("Purged.");
  }

  const showFailure = (error: unknown): void => fill(output, failure(error));
  const actions = element(
    "div",
    { className: "row" },
    button("Refresh", () => refresh().catch(showFailure)),
    Object.assign(
      button("Purge", () => purge().catch(showFailure)),
      { className: "danger" },
    ),
  );
  await refresh();
  const bar = element("div", { className: "bar" }, status, actions);
  return element("section", { className: "card result", ariaLabel: "Cache" }, bar, output);
}

function entryTable(entries: Listed[]): HTMLElement {
  const showText = ({ query, text }: Listed): HTMLElement =>
    element("details", {}, element("summary", {}, query ?? "ad hoc"), element("pre", {}, text));

  return table<Listed>(
    [
      { title: "Query", value: (entry) => entry.query ?? entry.text, show: showText },
      { title: "Format", value: (entry) => entry.format },
      { title: "Tier", value: (entry) => entry.tier },
      { title: "Size", value: (entry) => entry.size, show: (entry) => size(entry.size) },
      { title: "Age", value: (entry) => entry.age, show: (entry) => duration(entry.age) },
    ],
    entries,
  );
}
