import type { QueryDetails } from "../gateway/openapi/describe-query.ts";
import type { Pair } from "../model/plan.ts";
import { type Call, type Dataset, pathOf } from "./common/api.ts";
import { badge, card, element, form, note } from "./common/dom.ts";
import { linkTo, type Route, remember } from "./common/route.ts";
import { namingFor } from "./common/values.ts";
import { controlField, type Field, parameterField, versionFields } from "./fields.ts";
import { queryList } from "./query-list.ts";
import { resultPanel } from "./results/panel.ts";

/** The controls that a table sets, and that no field holds. */
const POSITION = ["page", "sort-by"];
/** Those that hold in Browse too. */
const CHOICES = ["version", "label-language"];

export function queriesView(dataset: Dataset, route: Route): HTMLElement {
  const { queries } = dataset;
  const named = queries.find(({ name }) => name === route.query);
  const query = named ?? queries.find(({ name }) => !name.includes("/")) ?? queries[0];
  if (!query) {
    return card(element("h2", {}, "No stored queries"), note("Each .rq file in the dataset's folder appears here."));
  }
  const runner = queryRunner(dataset, query, named && route.values);
  return element("div", { className: "split" }, queryList(dataset, query), runner);
}

function queryRunner(dataset: Dataset, query: QueryDetails, given?: URLSearchParams): HTMLElement {
  const isUpdate = query.form === "update";
  const inputs = query.parameters.map((parameter) => parameterField(parameter, given));
  const controls = isUpdate ? [] : controlFields(dataset, query, given);
  const fields = [...inputs, ...controls];
  const path = pathOf("datasets", dataset.name, "queries", ...query.name.split("/"));
  const method = query.methods.includes("GET") ? "GET" : "POST";
  const result = resultPanel({
    refused: ({ parameter }) => fields.find(({ name }) => name === parameter)?.focus(),
    called: ({ parameters = [], body }) =>
      remember(linkTo([dataset.name, "queries", query.name], [...new URLSearchParams(body?.text), ...parameters])),
  });

  function run(position: Pair[] = []): void {
    const values = inputs.flatMap((field) => field.pairs());
    const parameters = [...controls.flatMap((field) => field.pairs()), ...position];
    const body = { type: "application/x-www-form-urlencoded", text: new URLSearchParams(values).toString() };
    const call: Call =
      method === "GET" ? { method, path, parameters: [...values, ...parameters] } : { method, path, parameters, body };
    const naming = namingFor(
      dataset,
      parameters.filter(([name]) => CHOICES.includes(name)),
    );
    result.run({ ...query, call, naming });
  }

  const address = [badge(method, isUpdate ? "warn" : "good"), element("code", {}, `/${decodeURIComponent(path)}`)];
  const heading = element(
    "div",
    { className: "row heading" },
    element("h2", {}, query.summary ?? query.name),
    ...address,
  );
  const submit = element("button", { className: "primary" }, isUpdate ? "Run update" : "Run");
  const description = query.description && note(query.description);
  const values = form("fields", run, ...fields.map(({ root }) => root), submit);
  // A link fills in an update's form, and leaves running it to whoever opens it.
  if (given && !isUpdate && values.checkValidity()) run([...given].filter(([name]) => POSITION.includes(name)));
  return element("div", { className: "stack" }, card(heading, description, values), result.root);
}

function controlFields(dataset: Dataset, query: QueryDetails, given?: URLSearchParams): Field[] {
  const language = { name: "label-language", description: "By default, the browser's.", enum: dataset.languages };
  const versions = versionFields(dataset, query.form === "select" ? ["version", "changes-since"] : ["version"], given);
  return query.labelled ? [controlField(language, given), ...versions] : versions;
}
