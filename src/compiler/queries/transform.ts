import type { ObjectShape, Shape } from "../../model/plan.ts";
import { advise } from "../faults/advice.ts";
import { Fields } from "./header-fields.ts";
import type { Entry, Field } from "./header-yaml.ts";
import type { QueryReport } from "./report.ts";

/** As in SPARQL Transformer, whose notation grlc uses, these fields are the anchor unless another is named. */
const USUAL_ANCHORS = ["id", "@id"];

/** The shape that `transform` describes, for a query with these columns. */
export function readTransform({ entry }: Field, columns: string[], report: QueryReport): Shape | undefined {
  const shape = readShape(entry, columns, report);
  const graph = entry.kind === "map" ? entry.fields.find(({ key }) => key === "@graph") : undefined;
  if (graph) {
    const advice = "For one JSON-LD document, write a CONSTRUCT.";
    report.note(graph, `"@graph" is a field like any other, so each object under "rows" gets its own. ${advice}`);
  }
  if (shape?.kind === "object") return { ...shape, list: true };
  return shape && report.fault(entry, '"transform" takes an object, as in { "id": "?sign", "labels": ["?label"] }.');
}

function readShape(entry: Entry, columns: string[], report: QueryReport): Shape | undefined {
  if (entry.kind === "map") {
    return readObject(new Fields(report).all({ ...entry, key: "transform", entry }), columns, report);
  }
  if (entry.kind === "list") {
    const advice = 'A list holds one column or one object, as in ["?label"].';
    const [item, ...others] = entry.items;
    if (!item || others.length > 0 || item.kind === "list") return report.fault(entry, advice);
    const shape = readShape(item, columns, report);
    return shape?.kind === "constant" ? report.fault(entry, advice) : shape && { ...shape, list: true };
  }
  if (typeof entry.value !== "string" || !entry.value.startsWith("?")) return { kind: "constant", value: entry.value };

  const [column = "", ...modifiers] = entry.value.slice(1).split("$");
  const unknown = modifiers.find((modifier) => !["anchor", "list", "asList"].includes(modifier));
  if (unknown !== undefined) return report.fault(entry, `"$${unknown}" is not supported. Only $anchor and $list are.`);
  if (columns.includes(column)) return { kind: "column", column, list: modifiers.some((name) => name !== "anchor") };
  return report.fault(entry, `The query has no column "${column}". ${advise(column, columns)}`);
}

function readObject(given: Field[], columns: string[], report: QueryReport): ObjectShape {
  const object: ObjectShape = { kind: "object", fields: [], list: false };
  const keys = given.filter(({ key }) => !key.startsWith("$"));
  for (const { key, entry } of keys) {
    const shape = readShape(entry, columns, report);
    if (shape) object.fields.push([key, shape]);
  }
  const columnOf = (name: string | undefined): string | undefined => {
    const shape = object.fields.find(([key]) => key === name)?.[1];
    return shape?.kind === "column" ? shape.column : undefined;
  };
  const marked = keys.find(({ entry }) => entry.kind === "scalar" && entry.text.split("$").includes("anchor", 1));
  object.anchor = [marked?.key, ...USUAL_ANCHORS].map(columnOf).find((column) => column !== undefined);

  for (const field of given.filter(({ key }) => key.startsWith("$"))) {
    const text = field.entry.kind === "scalar" ? field.entry.text : "";
    if (field.key === "$anchor") {
      object.anchor = columnOf(text) ?? columns.find((column) => `?${column}` === text);
      if (!object.anchor)
        report.fault(field.entry, '"$anchor" takes the name of a field that is a column, or a ?column.');
    } else if (field.key === "$list" || field.key === "$asList") object.list = text.toLowerCase() === "true";
    else report.fault(field, `"${field.key}" is not supported. Only $anchor and $list are.`);
  }
  return object;
}
