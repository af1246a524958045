import type { Version } from "../../gateway/versions/list.ts";
import type { Pair } from "../../model/plan.ts";
import type { Dataset } from "../common/api.ts";
import { type Child, element, fill, form, keepingFocus } from "../common/dom.ts";
import { linkTo, type Route } from "../common/route.ts";
import { describeVersion, versionsOf } from "../common/versions.ts";
import { languagesOf } from "./labels.ts";
import { overviewPage, resourcePage, searchPage } from "./pages.ts";
import { type Source, sourceFor } from "./source.ts";
import { classTree } from "./tree.ts";

/** The choices that hold from one page to the next. */
const CHOICES = ["label-language", "version"];

/** What there is to choose from. Finding it takes a query, which no page waits for. */
interface Options {
  languages: string[];
  versions: Version[];
  found: Promise<unknown>;
}

interface Browsing {
  choices: string;
  source: Source;
  tree?: ReturnType<typeof classTree>;
  options: Options;
}

/** The tree stays as it was opened while pages come and go. A new credential makes new datasets, and so a new tree. */
const opened = new WeakMap<Dataset, Browsing>();

export function browseView(dataset: Dataset, { values = new URLSearchParams() }: Route): HTMLElement {
  const { source, tree, options } = stateOf(
    dataset,
    [...values].filter(([name]) => CHOICES.includes(name)),
  );
  const [id, text] = [values.get("id"), values.get("text")];
  const reveal = (path: string[]): void => void tree?.reveal(path);
  if (!id) reveal([]);
  const page = id ? resourcePage(id, source, reveal) : text ? searchPage(text, source) : overviewPage(source);

  const pickers = element("div", { className: "row pickers" });
  const drawPickers = (): void => keepingFocus(() => fill(pickers, ...pickersFor(options, values, dataset)));
  drawPickers();
  options.found.then(drawPickers);
  const side = element("aside", {}, source.has("search") && searchForm(text ?? "", source), pickers, tree?.root);
  return element("div", { className: "split browse" }, side, element("div", { className: "stack" }, ...page));
}

function stateOf(dataset: Dataset, choices: Pair[]): Browsing {
  const known = opened.get(dataset);
  if (known?.choices === String(choices)) return known;
  const source = sourceFor(dataset, choices);
  const options = known?.options ?? optionsOf(dataset);
  const tree = source.has("roots") && source.has("children") ? classTree(source) : undefined;
  const state = { choices: String(choices), source, tree, options };
  opened.set(dataset, state);
  return state;
}

function optionsOf(dataset: Dataset): Options {
  const finding = Promise.all([languagesOf(dataset), versionsOf(dataset)]);
  const found = finding.then(([languages, versions]) => Object.assign(options, { languages, versions }));
  const options: Options = { languages: [], versions: [], found };
  return options;
}

function pickersFor({ languages, versions }: Options, values: URLSearchParams, dataset: Dataset): Child[] {
  const language = languages.map((tag): Pair => [tag, languageName(tag)]);
  const version = versions.map((one): Pair => [one.label, `${one.label} (${describeVersion(one)})`]);
  return [
    language.length > 1 && choice("label-language", "Language", [["", "Your language"], ...language], values, dataset),
    version.length > 0 && choice("version", "Version", [["", "Latest version"], ...version], values, dataset),
  ];
}

function searchForm(text: string, source: Source): HTMLElement {
  const label = "Search labels";
  const input = element("input", { id: "search", type: "search", value: text, ariaLabel: label, placeholder: label });
  const search = (): void => location.assign(source.linkTo(input.value.trim() ? [["text", input.value.trim()]] : []));
  return Object.assign(form("joined", search, input, element("button", {}, "Search")), { role: "search" });
}

function choice(name: string, label: string, choices: Pair[], values: URLSearchParams, dataset: Dataset): HTMLElement {
  const options = choices.map(([value, text]) => new Option(text, value, false, value === values.get(name)));
  const select = element("select", { id: name, ariaLabel: label }, ...options);
  select.onchange = () => {
    const others = [...values].filter(([given]) => given !== name);
    location.assign(linkTo([dataset.name, "browse"], select.value ? [...others, [name, select.value]] : others));
  };
  return select;
}

/** Data can hold a tag that is no language's. */
function languageName(tag: string): string {
  try {
    return new Intl.DisplayNames("en", { type: "language" }).of(tag) ?? tag;
  } catch {
    return tag;
  }
}
