// From a call of a stored query to its plan.

import { isLonger } from "../../model/encoding.ts";
import type { Dataset, Limits, Upstream } from "../../model/manifest.ts";
import type { Plan } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import type { Arguments, StoredQuery } from "../../model/stored-query.ts";
import { refuseVendorIri } from "../../sparql/guard/functions.ts";
import { readableGraph } from "../../sparql/guard/graphs.ts";
import { datasetScope, type Scope } from "../../sparql/guard/scope.ts";
import { languageRanges } from "../../sparql/languages.ts";
import { type Pairs, readArguments, withDefaults } from "./arguments.ts";
import { planChanges } from "./changes.ts";
import { withClaims } from "./claims.ts";
import { CHANGES_SINCE, LABEL_LANGUAGE } from "./controls.ts";
import { askedLanguages } from "./languages.ts";
import { outputOf, type Wish } from "./output.ts";
import { pageOf } from "./paging.ts";
import { checkInterpolations } from "./placeholders.ts";
import { statementsOf } from "./statements.ts";
import { blame, positionsOf } from "./template.ts";

export interface Setting {
  dataset: Dataset;
  upstream: Upstream;
  limits: Limits;
}

export interface Call {
  values: Pairs;
  accept?: string;
  acceptLanguage?: string;
  /** By a parameter's name: the value of its claim in the caller's verified JWT. */
  claimed?: Pairs;
  /** The request's path, for the links between pages. */
  path: string;
}

/** The plan for one call of a stored query. It only writes terms into the template, and so needs no grammar. */
export function planStoredQuery(query: StoredQuery, setting: Setting, call: Call): Plan {
  const given = readArguments(call.values, query, setting.dataset);
  const plan = (values: Arguments): Plan => planOf(query, values, setting, call);
  return given.has(CHANGES_SINCE) ? planChanges(query, given, wishOf(given, call), plan) : plan(given);
}

function planOf(query: StoredQuery, given: Arguments, { dataset, upstream, limits }: Setting, call: Call): Plan {
  const scope = datasetScope(dataset, upstream, given.get("version")?.[0]);
  const values = withDefaults(withClaims(given, call.claimed ?? [], query, dataset), query.parameters);
  refuseLongValues(query, values, limits);
  checkIris(query, values, scope);
  checkInterpolations(query, values, scope);
  const { statement, lookups } = statementsOf(query, values, scope, rangesOf(query, given, dataset, call));
  if (isLonger(statement.text, limits.querySize)) throw tooLong(query, limits);
  const output = outputOf(query.form, wishOf(given, call), {
    format: "rows",
    prefixes: dataset.prefixes,
    transform: query.transform,
    page: pageOf(query, given, call.path),
    types: query.columnTypes,
    one: query.one,
  });
  const { name, cache } = query;
  return { upstream: upstream.name, dataset: dataset.name, query: name, statement, lookups, output, cache };
}

function wishOf(given: Arguments, { accept }: Call): Wish {
  const [format, column, download] = ["format", "column", "download"].map((name) => given.get(name)?.[0]);
  return { format, accept, column, download: download === "true" };
}

function rangesOf({ labels }: StoredQuery, given: Arguments, { languages }: Dataset, call: Call): string[] {
  return labels ? languageRanges(askedLanguages(given.get(LABEL_LANGUAGE)?.[0], call.acceptLanguage), languages) : [];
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
