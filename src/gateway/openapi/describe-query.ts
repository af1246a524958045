import type { Parameter, StoredQuery } from "../../model/stored-query.ts";
import { callersOwn } from "../planning/arguments.ts";
import { isNumeric } from "../planning/value.ts";

type Json = string | number | boolean;

interface ParameterDescription extends Omit<Parameter, "default" | "enum" | "graph"> {
  default?: Json | Json[];
  enum?: Json[];
}

type Shown = "name" | "form" | "summary" | "description" | "tags" | "methods" | "role" | "columns" | "sortable";

export interface QueryDescription extends Pick<StoredQuery, Shown> {
  pageSize?: number;
  parameters: ParameterDescription[];
}

/** What a caller may know of a stored query: how to call it and what comes back, but not its text. */
export function describeQuery(query: StoredQuery): QueryDescription {
  const { name, form, summary, description, tags, methods, role, columns, sortable, paging } = query;
  const parameters = callersOwn(query).map(describeParameter);
  return {
    name,
    form,
    summary,
    description,
    tags,
    methods,
    role,
    columns,
    sortable,
    pageSize: paging?.size,
    parameters,
  };
}

/** What `with-details` adds, for a client that shows any query. */
export interface QueryDetails extends QueryDescription {
  /** Whether `rows` gives it in another shape than its table has. */
  nested: boolean;
  labelled: boolean;
}

export function detailQuery(query: StoredQuery): QueryDetails {
  return { ...describeQuery(query), nested: Boolean(query.transform ?? query.one), labelled: Boolean(query.labels) };
}

export function describeParameter(parameter: Parameter): ParameterDescription {
  const { graph: _, ...shown } = parameter;
  const toJson = (value: string): Json => jsonValue(value, parameter);
  const defaults = parameter.default?.map(toJson);
  return { ...shown, default: parameter.list ? defaults : defaults?.[0], enum: parameter.enum?.map(toJson) };
}

function jsonValue(value: string, parameter: Parameter): Json {
  if (parameter.type === "boolean") return value === "true";
  return isNumeric(parameter) && Math.abs(Number(value)) <= Number.MAX_SAFE_INTEGER ? Number(value) : value;
}
