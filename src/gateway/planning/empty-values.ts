// What an empty value means. A form sends one for each field that was left blank.

import type { Dataset } from "../../model/manifest.ts";
import { badParameter } from "../../model/problem.ts";
import type { Parameter, StoredQuery } from "../../model/stored-query.ts";
import { isReserved } from "./controls.ts";
import { takes } from "./value.ts";
import { parametersThatNarrowADelete } from "./widening.ts";

/** The value of a name that came without `=`, as in `?download`. */
export const BARE = Symbol("bare");

/** The values that count, of those that were given for one parameter. */
export function withoutEmpty(given: unknown[], parameter: Parameter, { queryOptions }: Dataset): unknown[] {
  const { name, type, required } = parameter;
  const isRefused = (text: string): boolean => !takes(text, parameter) || (isReserved(name) && type !== "boolean");
  const isNone = (value: unknown): boolean => {
    if (typeof value !== "string" || value.trim() !== "") return false;
    if (queryOptions?.emptyValues !== "absent") return !required && isRefused(value);
    return value === "" || type === "boolean" || isRefused(value);
  };
  return given
    .map((value) => (value !== BARE ? value : type === "boolean" ? "true" : ""))
    .filter((value) => !isNone(value))
    .map((value) => (Array.isArray(value) ? value.filter((member) => !isNone(member)) : value));
}

/** For a parameter that was sent empty. It would stay a variable, and a blank field is no wish to delete everything. */
export function refuseWidening({ name, required, default: fallback }: Parameter, query: StoredQuery): void {
  if (query.form !== "update" || required || fallback || !parametersThatNarrowADelete(query).has(name)) return;
  throw badParameter(name, `"${name}" is empty. Without it, "${query.name}" could delete more than is meant.`);
}
