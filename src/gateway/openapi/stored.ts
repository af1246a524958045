import type { Dataset } from "../../model/manifest.ts";
import type { ObjectShape, Shape } from "../../model/plan.ts";
import type { Parameter, StoredQuery } from "../../model/stored-query.ts";
import { givesGraph } from "../../results/common/formats.ts";
import { XSD } from "../../sparql/prefixes.ts";
import { LONGEST_LIST } from "../planning/arguments.ts";
import { controlsOf } from "../planning/controls.ts";
import { isNumeric, wanted } from "../planning/value.ts";
import { describeParameter } from "./describe-query.ts";
import { BOOLEAN, content, listOf, type Node, object, schemaRef, TEXT } from "./parts.ts";
import { FAILURES, problems } from "./problems.ts";
import { formatsOf, result } from "./results.ts";
import { TRUNCATED } from "./schemas.ts";

const STRING_FORMATS = new Map([
  [`${XSD}date`, "date"],
  [`${XSD}dateTimeStamp`, "date-time"],
]);

/** The operations of a stored query. */
export function storedPath(query: StoredQuery, dataset: Dataset): Node {
  const own = query.parameters;
  const controls = controlsOf(query, dataset).map((control) => withChoices(control, query));
  const operation = (method: string, inUrl: Parameter[]): Node => ({
    operationId: [method, dataset.name, ...query.name.split("/")].join(":"),
    summary: query.summary ?? query.name,
    description: query.description,
    tags: query.tags.length > 0 ? query.tags : [dataset.name],
    parameters: inUrl.map(urlParameter),
    responses: { ...success(query), ...problems(FAILURES) },
  });
  return {
    get: query.methods.includes("GET") ? operation("get", [...own, ...controls]) : undefined,
    post: query.methods.includes("POST") ? { ...operation("post", controls), requestBody: body(own) } : undefined,
  };
}

function withChoices(control: Parameter, { form, paging }: StoredQuery): Parameter {
  if (control.name === "format" && form !== "update") return { ...control, enum: formatsOf(form) };
  return control.name === "pageSize" ? { ...control, default: [String(paging?.size)] } : control;
}

function urlParameter(parameter: Parameter): Node {
  const { description, ...schema } = parameterSchema(parameter);
  return { name: parameter.name, in: "query", required: parameter.required, description, schema };
}

function body(parameters: Parameter[]): Node | undefined {
  if (parameters.length === 0) return undefined;
  const members = (required: boolean): Record<string, Node> =>
    Object.fromEntries(
      parameters.filter((one) => one.required === required).map((one) => [one.name, parameterSchema(one)]),
    );
  const schema = { ...object(members(true), members(false)), additionalProperties: false };
  return {
    required: parameters.some(({ required }) => required),
    content: content(schema, "application/json", "application/x-www-form-urlencoded"),
  };
}

function parameterSchema(parameter: Parameter): Node {
  const { type, list, datatype, language, pattern, min, max } = parameter;
  const { enum: choices, default: fallback } = describeParameter(parameter);
  const value = {
    type: isNumeric(parameter) || type === "boolean" ? type : "string",
    format: STRING_FORMATS.get(datatype ?? ""),
    enum: choices,
    // The pattern of an IRI holds once a prefixed name is written out, which a client cannot check.
    pattern: type === "string" || type === "literal" ? pattern : undefined,
    ...(isNumeric(parameter) ? { minimum: min, maximum: max } : { minLength: min, maxLength: max }),
  };
  const description = parameter.description ?? `Takes ${wanted(parameter)}${language ? `, in "${language}"` : ""}.`;
  return { ...(list ? { ...listOf(value), maxItems: LONGEST_LIST } : value), description, default: fallback };
}

/** Only the default format is given a schema. With the others in it, a generated client's result would be a union. */
function success(query: StoredQuery): Node {
  const { form } = query;
  if (form === "update") return { 204: { description: "The update is done." } };
  const others = "`format` or the Accept header chooses another format.";
  if (givesGraph(form)) {
    return result(`The graph. ${others}`, content(schemaRef("JsonLd"), "application/ld+json"));
  }
  const link = query.paging && { Link: { description: "The next and the previous page (RFC 8288).", schema: TEXT } };
  const schema = form === "ask" ? object({ boolean: BOOLEAN }) : rowsSchema(query);
  return result(`The result. ${others}`, content(schema, "application/json"), link);
}

function rowsSchema({ columns, openColumns, transform, paging }: StoredQuery): Node {
  const named = object(Object.fromEntries(columns.map((column) => [column, schemaRef("Value")])));
  const row = { ...named, additionalProperties: openColumns && schemaRef("Value") };
  const table: Record<string, Node> = transform
    ? { rows: shapeSchema(transform, false) }
    : { columns: listOf(TEXT), rows: listOf(row) };
  const next = paging && { next: { type: ["string", "null"], description: "The relative URL of the next page." } };
  return object({ ...table, ...next }, { truncated: TRUNCATED });
}

/** `merged`: whether the object around it stands for several rows, which may give a field several values. */
function shapeSchema(shape: Shape, merged: boolean): Node {
  if (shape.kind === "constant") return { const: shape.value };
  const one = shape.kind === "column" ? schemaRef("Value") : objectSchema(shape);
  if (shape.list) return listOf(one);
  const choices = [one, ...(merged ? [listOf(one)] : []), ...(shape.kind === "object" ? [{ type: "null" }] : [])];
  return choices.length > 1 ? { anyOf: choices } : one;
}

function objectSchema({ fields, anchor }: ObjectShape): Node {
  const members = fields.map(([name, shape]) => {
    const isAnchor = shape.kind === "column" && shape.column === anchor;
    return [name, shapeSchema(shape, anchor !== undefined && !isAnchor)];
  });
  return object(Object.fromEntries(members));
}
