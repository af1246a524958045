import type { QueryDescription } from "../gateway/openapi/describe-query.ts";
import type { Pair } from "../model/plan.ts";
import { XSD } from "../sparql/prefixes.ts";
import type { Dataset } from "./api.ts";
import { element } from "./dom.ts";

type Parameter = QueryDescription["parameters"][number];

interface Field {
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

export function parameterField(parameter: Parameter): Field {
  const { name, description } = parameter;
  const { node, values } = controlFor(parameter);
  const hint = element("small", { id: `hint-${name}` }, description);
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

/** The field for `version`, if the dataset has versions. */
export function versionFields({ versions }: Dataset): Field[] {
  const description = "A version's label. Leave it empty for the latest.";
  const parameter: Parameter = { name: "version", type: "string", required: false, list: false, description };
  return versions ? [parameterField(parameter)] : [];
}

function traits({ type, list, required, language }: Parameter): string {
  const kind = language ? `text in ${language}` : type;
  return `${list ? `list of ${kind}` : kind}${required ? ", required" : ""}`;
}

function controlFor(parameter: Parameter): Control {
  const { list, required, type } = parameter;
  const defaults = [parameter.default ?? []].flat().map(String);
  const choices = parameter.enum?.map(String) ?? (type === "boolean" ? ["true", "false"] : undefined);

  if (choices) return list ? checkboxes(choices, defaults) : dropDown(choices, defaults, required);
  if (!list) return textBox(parameter, defaults);
  const node = element("textarea", { rows: 3, required, placeholder: defaults.join("\n") || "One value a line" });
  return { node, values: () => node.value.split("\n") };
}

function checkboxes(choices: string[], defaults: string[]): Control {
  const boxes = choices.map((value) =>
    element("input", { type: "checkbox", value, checked: defaults.includes(value) }),
  );
  const labels = boxes.map((box) => element("label", {}, box, box.value));
  return {
    node: element("div", { className: "choices", role: "group" }, ...labels),
    values: () => boxes.filter(({ checked }) => checked).map(({ value }) => value),
  };
}

function dropDown(choices: string[], defaults: string[], required: boolean): Control {
  const options = choices.map((value) => element("option", { value, selected: defaults.includes(value) }, value));
  const node = element("select", { required }, defaults.length === 0 && element("option"), ...options);
  return { node, values: () => [node.value] };
}

function textBox({ type, datatype, required, min, max }: Parameter, [placeholder = ""]: string[]): Control {
  const node = element("input", { required, placeholder, spellcheck: false, autocapitalize: "off" });
  if (datatype === `${XSD}date`) node.type = "date";
  if (type === "integer" || type === "number") {
    Object.assign(node, { type: "number", step: type === "integer" ? 1 : "any", min: min ?? "", max: max ?? "" });
  }
  return { node, values: () => [node.value] };
}
