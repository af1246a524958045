import type { QueryDescription } from "../gateway/openapi/describe-query.ts";
import type { Pair } from "../model/plan.ts";
import { XSD } from "../sparql/prefixes.ts";
import type { Dataset } from "./common/api.ts";
import { element } from "./common/dom.ts";
import { describeVersion, versionsOf } from "./common/versions.ts";

type Parameter = QueryDescription["parameters"][number];

export interface Field {
  name: string;
  root: HTMLElement;
  /** What to send. Nothing for a field that is left empty. */
  pairs(): Pair[];
  focus(): void;
}

interface Control {
  node: HTMLElement;
  values(): string[];
}

/** `given` are the values in the address. */
export function parameterField(parameter: Parameter, given?: URLSearchParams): Field {
  const { name, description } = parameter;
  const { node, values } = controlFor(parameter, given?.getAll(name) ?? []);
  const hint = element("small", { id: `hint-${name}`, title: description ?? "" }, description);
  const label = element("label", { id: `label-${name}`, htmlFor: `parameter-${name}` }, name);
  node.id = label.htmlFor;
  node.setAttribute("aria-labelledby", label.id);
  node.setAttribute("aria-describedby", hint.id);

  const caption = element("div", { className: "row" }, label, element("small", {}, traits(parameter)));
  return {
    name,
    root: element("div", { className: "field" }, caption, node, hint),
    pairs: () => values().flatMap((value) => (value === "" ? [] : [[name, value] as Pair])),
    focus: () => (node.querySelector("input") ?? node).focus(),
  };
}

const VERSION_CONTROLS = {
  version: "Leave it empty for the latest.",
  "changes-since": "What differs from this version.",
};

/** Fields that take a version's label, and offer the dataset's. There are none if it has no versions. */
export function versionFields(
  dataset: Dataset,
  names: (keyof typeof VERSION_CONTROLS)[],
  given?: URLSearchParams,
): Field[] {
  if (!dataset.versions || names.length === 0) return [];
  const labels = element("datalist", { id: "versions" });
  versionsOf(dataset).then((all) => labels.append(...all.map((one) => new Option(describeVersion(one), one.label))));
  const fields = names.map((name) => controlField({ name, description: VERSION_CONTROLS[name] }, given));
  for (const { root } of fields) root.querySelector("input")?.setAttribute("list", labels.id);
  fields[0]?.root.append(labels);
  return fields;
}

/** A field for one of the gateway's own parameters. */
export function controlField(
  control: Pick<Parameter, "name" | "description" | "enum">,
  given?: URLSearchParams,
): Field {
  const field = parameterField({ ...control, type: "string", required: false, list: false }, given);
  field.root.classList.add("control");
  field.root.querySelector(".row small")?.remove();
  return field;
}

function traits({ type, list, required, language }: Parameter): string {
  const kind = language ? `text in ${language}` : type;
  return `${list ? `list of ${kind}` : kind}${required ? ", required" : ""}`;
}

function controlFor(parameter: Parameter, given: string[]): Control {
  const { list, required, type } = parameter;
  const defaults = [parameter.default ?? []].flat().map(String);
  const choices = parameter.enum?.map(String) ?? (type === "boolean" ? ["true", "false"] : undefined);

  const chosen = given.length > 0 ? given : defaults;
  if (choices) return list ? checkboxes(choices, chosen) : dropDown(choices, chosen, defaults.length > 0, required);
  if (!list) return textBox(parameter, defaults, given);
  const placeholder = defaults.join("\n") || "One value a line";
  const node = element("textarea", { rows: 3, required, placeholder, value: given.join("\n") });
  return { node, values: () => node.value.split("\n") };
}

function checkboxes(choices: string[], chosen: string[]): Control {
  const boxes = choices.map((value) => element("input", { type: "checkbox", value, checked: chosen.includes(value) }));
  const labels = boxes.map((box) => element("label", {}, box, box.value));
  return {
    node: element("div", { className: "choices", role: "group" }, ...labels),
    values: () => boxes.filter(({ checked }) => checked).map(({ value }) => value),
  };
}

function dropDown(choices: string[], chosen: string[], hasDefault: boolean, required: boolean): Control {
  const options = choices.map((value) => element("option", { value, selected: chosen.includes(value) }, value));
  const node = element("select", { required }, !hasDefault && element("option"), ...options);
  return { node, values: () => [node.value] };
}

function textBox(
  { type, datatype, required, min, max }: Parameter,
  [placeholder = ""]: string[],
  [value = ""]: string[],
): Control {
  const node = element("input", { required, placeholder, value, spellcheck: false, autocapitalize: "off" });
  if (datatype === `${XSD}date`) node.type = "date";
  if (type === "integer" || type === "number") {
    Object.assign(node, { type: "number", step: type === "integer" ? 1 : "any", min: min ?? "", max: max ?? "" });
  }
  return { node, values: () => [node.value] };
}
