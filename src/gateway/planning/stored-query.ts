// From a call of a stored query to its plan.

import { isLonger } from "../../model/encoding.ts";
import type { Dataset, Limits, Upstream } from "../../model/manifest.ts";
import type { Plan, Statement } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import type { Arguments, StoredQuery } from "../../model/stored-query.ts";
import { confine } from "../../sparql/guard/confine.ts";
import { refuseVendorIri } from "../../sparql/guard/functions.ts";
import { readableGraph } from "../../sparql/guard/graphs.ts";
import { datasetScope, type Scope } from "../../sparql/guard/scope.ts";
import { placeOf } from "../../sparql/tokens.ts";
import { type Pairs, readArguments, withDefaults } from "./arguments.ts";
import { fill } from "./fill.ts";
import { outputOf, type Wish } from "./output.ts";
import { pageOf, templateOfPage } from "./paging.ts";
import { checkInterpolations } from "./placeholders.ts";
import { blame, positionAt, positionsOf } from "./template.ts";

export interface Setting {
  dataset: Dataset;
  upstream: Upstream;
  limits: Limits;
}

export interface Call {
  values: Pairs;
  accept?: string;
  /** The request's path, for the links between pages. */
  path: string;
}

/** The plan for one call of a stored query. It only writes terms into the template, and so needs no grammar. */
export function planStoredQuery(query: StoredQuery, { dataset, upstream, limits }: Setting, call: Call): Plan {
  const given = readArguments(call.values, query, dataset);
  const scope = datasetScope(dataset, upstream, given.get("version")?.[0]);
  const values = withDefaults(given, query.parameters);
  refuseLongValues(query, values, limits);
  checkIris(query, values, scope);
  checkInterpolations(query, values, scope);
  const statement = statementOf(query, values, scope);
  if (isLonger(statement.text, limits.querySize)) throw tooLong(query, limits);
  const output = outputOf(query.form, wishOf(given, call), {
    format: "rows",
    prefixes: dataset.prefixes,
    transform: query.transform,
    page: query.paging && pageOf(query.paging, given, call.path),
  });
  return { upstream: upstream.name, dataset: dataset.name, query: query.name, statement, output, cache: query.cache };
}

function wishOf(given: Arguments, { accept }: Call): Wish {
  const [format, column, download] = ["format", "column", "download"].map((name) => given.get(name)?.[0]);
  return { format, accept, column, download: download === "true" };
}

function statementOf(query: StoredQuery, values: Arguments, scope: Scope): Statement {
  const template = query.paging ? templateOfPage(query.template, query.paging, values) : query.template;
  try {
    return confine({ form: query.form, tokens: fill(template, query.parameters, values) }, scope);
  } catch (error) {
    throw blame(error, positionAt(placeOf(error), template)?.parameter);
  }
}

/** Holds IRI values to the dataset's rules, and puts each graph's IRI in the place of its alias. */
function checkIris({ parameters }: StoredQuery, values: Arguments, scope: Scope): void {
  for (const { name, type, graph, enum: choices, default: fallback } of parameters) {
    const iris = type === "iri" ? values.get(name) : undefined;
    if (!iris) continue;
    const isAuthors = choices !== undefined || iris === fallback;
    try {
      if (graph) values.set(name, [readableGraph(iris[0] as string, scope)]);
      else if (!isAuthors) for (const iri of iris) refuseVendorIri(iri, scope);
    } catch (error) {
      throw blame(error, name);
    }
  }
}

/** A value is written once for each of its positions, so this is known before any of that work is done. */
function refuseLongValues(query: StoredQuery, values: Arguments, limits: Limits): void {
  let room = limits.querySize;
  for (const { parameter, usage } of positionsOf(query.template)) {
    if (usage !== "bound") for (const value of values.get(parameter) ?? []) room -= value.length + 1;
    if (room < 0) throw tooLong(query, limits);
  }
}

function tooLong({ name }: StoredQuery, { querySize }: Limits): Problem {
  return new Problem(
    "too-large",
    `With these values "${name}" is longer than ${querySize} bytes. Send less at a time.`,
  );
}

/** Where a stored query is served. Page links hold it, so a call and a hook that warms it must spell it alike. */
export function queryPath(base: string, dataset: string, query: string): string {
  return `${base}/datasets/${dataset}/queries/${query.split("/").map(encodeURIComponent).join("/")}`;
}
