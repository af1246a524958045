import type { Dataset } from "../../model/manifest.ts";
import type { Parameter, StoredQuery } from "../../model/stored-query.ts";
import { givesGraph } from "../../results/common/formats.ts";
import { XSD } from "../../sparql/prefixes.ts";
import { callersOwn, LONGEST_LIST } from "../planning/arguments.ts";
import { controlsOf, SORT_BY } from "../planning/controls.ts";
import { isNumeric, wanted } from "../planning/value.ts";
import { describeParameter } from "./describe-query.ts";
import { BOOLEAN, content, INTEGER, listOf, type Node, object, schemaRef, TEXT } from "./parts.ts";
import { FAILURES, problems } from "./problems.ts";
import { formatsOf, result } from "./results.ts";
import { rowsSchema } from "./rows.ts";

const STRING_FORMATS = new Map([
  [`${XSD}date`, "date"],
  [`${XSD}dateTimeStamp`, "date-time"],
]);

const PAGE_HEADERS: Node = {
  Link: { description: "The next and the previous page (RFC 8288).", schema: TEXT },
  "X-Total-Count": { description: "With `with-total`: how many all pages hold.", schema: INTEGER },
};

/** The operations of a stored query. */
export function storedPath(query: StoredQuery, dataset: Dataset): Node {
  const own = callersOwn(query);
  const controls = controlsOf(query, dataset).map((control) => withChoices(control, query));
  const operation = (method: string, inUrl: Parameter[]): Node => ({
    operationId: [method, dataset.name, ...query.name.split("/")].join(":"),
    summary: query.summary ?? query.name,
    description: query.description,
    tags: query.tags.length > 0 ? query.tags : [dataset.name],
    parameters: inUrl.map(urlParameter),
    responses: { ...success(query), ...problems(query.one ? [...FAILURES, 409] : FAILURES) },
  });
  return {
    get: query.methods.includes("GET") ? operation("get", [...own, ...controls]) : undefined,
    post: query.methods.includes("POST") ? { ...operation("post", controls), requestBody: body(own) } : undefined,
  };
}

function withChoices(control: Parameter, { form, paging, sortable }: StoredQuery): Parameter {
  if (control.name === SORT_BY)
    return { ...control, description: `${control.description} Of: ${sortable?.join(", ")}.` };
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
  const schema = form === "ask" ? object({ boolean: BOOLEAN }) : rowsSchema(query);
  return result(`The result. ${others}`, content(schema, "application/json"), query.paging && PAGE_HEADERS);
}
