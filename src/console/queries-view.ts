import type { QueryDescription } from "../gateway/openapi/describe-query.ts";
import { type Call, type Dataset, pathOf, read } from "./api.ts";
import { badge, card, element, form, note } from "./dom.ts";
import { parameterField, versionFields } from "./fields.ts";
import { resultPanel } from "./result.ts";
import { linkTo, type Route } from "./route.ts";

const LONGEST_UNFILTERED_LIST = 8;

/** It outlives the list, which is drawn anew for each query that is picked. */
const filter = element("input", { id: "filter", type: "search", ariaLabel: "Filter queries", placeholder: "Filter" });

export async function queriesView(dataset: Dataset, route: Route): Promise<HTMLElement> {
  const { queries } = await read<{ queries: QueryDescription[] }>(pathOf("datasets", dataset.name, "queries"));
  const query = queries.find(({ name }) => name === route.query) ?? queries[0];
  if (!query) {
    return card(element("h2", {}, "No stored queries"), note("Each .rq file in the dataset's folder appears here."));
  }
  return element("div", { className: "split" }, queryList(dataset, queries, query), queryRunner(dataset, query));
}

function queryList(dataset: Dataset, queries: QueryDescription[], current: QueryDescription): HTMLElement {
  const links = queries.map(({ name, summary }) =>
    element(
      "a",
      {
        id: `query-${name}`,
        href: linkTo(dataset.name, "queries", name),
        ariaCurrent: name === current.name ? "page" : null,
      },
      element("strong", {}, name),
      summary && element("span", {}, summary),
    ),
  );

  const isLong = queries.length > LONGEST_UNFILTERED_LIST;
  const applyFilter = (): void => {
    const wanted = isLong ? filter.value.trim().toLowerCase() : "";
    for (const link of links) link.hidden = !link.textContent?.toLowerCase().includes(wanted);
  };
  filter.oninput = applyFilter;
  applyFilter();

  const list = element("nav", { className: "queries", ariaLabel: "Stored queries" }, ...links);
  return element("aside", {}, dataset.description && note(dataset.description), isLong && filter, list);
}

function queryRunner(dataset: Dataset, query: QueryDescription): HTMLElement {
  const isUpdate = query.form === "update";
  const fields = [...query.parameters.map(parameterField), ...(isUpdate ? [] : versionFields(dataset))];
  const path = pathOf("datasets", dataset.name, "queries", ...query.name.split("/"));
  const method = query.methods.includes("GET") ? "GET" : "POST";
  const result = resultPanel(({ parameter }) => fields.find(({ name }) => name === parameter)?.focus());

  function run(): void {
    const parameters = fields.flatMap((field) => field.pairs());
    const body = { type: "application/x-www-form-urlencoded", text: new URLSearchParams(parameters).toString() };
    const call: Call = method === "GET" ? { method, path, parameters } : { method, path, body };
    result.run({ call, form: query.form, name: query.name, pageSize: query.pageSize });
  }

  const heading = element("h2", {}, query.summary ?? query.name);
  const address = element(
    "p",
    { className: "row" },
    badge(method, isUpdate ? "warn" : "good"),
    element("code", {}, `/${path}`),
  );
  const submit = element("button", { className: "primary" }, isUpdate ? "Run update" : "Run");
  const inputs = fields.length > 0 && element("div", { className: "fields" }, ...fields.map(({ root }) => root));
  const description = query.description && note(query.description);
  return element(
    "div",
    { className: "stack" },
    card(heading, address, description, form("stack", run, inputs, submit)),
    result.root,
  );
}
