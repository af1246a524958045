// Reads a caller's values for the parameters and controls of a stored query.
import type { Dataset } from "../../model/manifest.ts";
import { badParameter, excerpt } from "../../model/problem.ts";
import type { Arguments, Parameter, StoredQuery } from "../../model/stored-query.ts";
import type { PrefixSets } from "../../sparql/prefixes.ts";
import { controlsOf, refuseControl } from "./controls.ts";
import { refuseWidening, withoutEmpty } from "./empty-values.ts";
import { refuseMistypedPrefix } from "./mistyped-prefix.ts";
import { matcherOf, readValue, wanted } from "./value.ts";

export const LONGEST_LIST = 10_000;

/** The pairs of a URL or a form, whose values are strings or `BARE`, and the members of a JSON body. */
export type Pairs = [name: string, value: unknown][];

/** What a caller gave for a query's parameters and controls, checked, and in the query's own order. */
export function readArguments(pairs: Pairs, query: StoredQuery, dataset: Dataset): Arguments {
  const parameters = [...callersOwn(query), ...controlsOf(query, dataset)];
  const byName = new Map(parameters.map(({ name }) => [name, [] as unknown[]]));
  for (const [name, value] of pairs) {
    const given = byName.get(name) ?? refuseUnknown(name, query, dataset);
    if (value !== null && value !== undefined) given.push(value);
  }

  const values: Arguments = new Map();
  for (const parameter of parameters) {
    const { name } = parameter;
    const sent = byName.get(name) ?? [];
    const given = withoutEmpty(sent, parameter, dataset);
    if (sent.length > 0 && given.length === 0) refuseWidening(parameter, query);
    if (given.length > 0) values.set(name, readValues(given, parameter, [query.prefixes, dataset.prefixes]));
    else if (parameter.required) throw badParameter(name, `"${name}" is missing. It takes ${wanted(parameter)}.`);
  }
  return values;
}

/** The parameters that a caller gives, and so may know of. */
export function callersOwn({ parameters }: StoredQuery): Parameter[] {
  return parameters.filter(({ claim }) => claim === undefined);
}

export function withDefaults(given: Arguments, parameters: Parameter[]): Arguments {
  const values = new Map(given);
  for (const { name, default: fallback } of parameters) if (fallback && !values.has(name)) values.set(name, fallback);
  return values;
}

function readValues(given: unknown[], parameter: Parameter, prefixes: PrefixSets): string[] {
  const { name, list } = parameter;
  if (!list && given.length > 1) throw badParameter(name, `"${name}" takes one value. Give it once.`);
  const values = list ? given.flat() : given;
  if (values.length > LONGEST_LIST) {
    throw badParameter(
      name,
      `"${name}" takes at most ${LONGEST_LIST} values, not ${values.length}. Send them in parts.`,
    );
  }
  const matcher = matcherOf(parameter);
  return values.map((value) => {
    const mayHavePrefix = parameter.type === "iri" && !parameter.enum && !parameter.graph && typeof value === "string";
    if (mayHavePrefix && !parameter.default?.includes(value)) refuseMistypedPrefix(name, value, prefixes);
    return readValue(value, parameter, prefixes, matcher);
  });
}

function refuseUnknown(name: string, query: StoredQuery, dataset: Dataset): never {
  refuseControl(name, query, dataset);
  const names = callersOwn(query).map((parameter) => parameter.name);
  const advice = names.length > 0 ? `Its parameters are: ${names.join(", ")}.` : "It has none.";
  throw badParameter(excerpt(name), `"${query.name}" has no parameter ${JSON.stringify(excerpt(name))}. ${advice}`);
}
