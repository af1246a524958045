import type { Dataset, Limits, Upstream } from "../../model/manifest.ts";
import { isLonger } from "../../model/encoding.ts";
import type { Output, Plan, Statement } from "../../model/plan.ts";
import { badParameter, Problem } from "../../model/problem.ts";
import { chooseFormat, givesGraph } from "../../results/common/formats.ts";
import { confine } from "../../sparql/guard/confine.ts";
import { refuseVendorIri } from "../../sparql/guard/functions.ts";
import { readableGraph } from "../../sparql/guard/graphs.ts";
import { datasetScope, type Scope } from "../../sparql/guard/scope.ts";
import { placeOf } from "../../sparql/tokens.ts";
import { type Pairs, readArguments, withDefaults } from "./arguments.ts";
import { fill } from "./fill.ts";
import { pageOf, templateOfPage } from "./paging.ts";
import type { Arguments, StoredQuery } from "../../model/stored-query.ts";
import { slotAt, slotsOf } from "./template.ts";

export interface Setting {
  dataset: Dataset;
  upstream: Upstream;
  limits: Limits;
}

interface Call {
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
  const statement = statementOf(query, values, scope);
  if (isLonger(statement.text, limits.querySize)) throw tooLong(query, limits);
  const output = outputOf(query, given, call, dataset);
  return { upstream: upstream.name, dataset: dataset.name, query: query.name, statement, output, cache: query.cache };
}

function statementOf(query: StoredQuery, values: Arguments, scope: Scope): Statement {
  const template = query.paging ? templateOfPage(query.template, query.paging, values) : query.template;
  try {
    return confine({ form: query.form, tokens: fill(template, query.parameters, values) }, scope);
  } catch (error) {
    throw blame(error, slotAt(placeOf(error), template)?.parameter);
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

/** A caller cannot see the file, so a refusal names the parameter and not a line. */
function blame(error: unknown, parameter: string | undefined): unknown {
  if (!(error instanceof Problem) || parameter === undefined) return error;
  return new Problem(error.code, `"${parameter}" is refused: ${error.message}`, { members: { parameter } });
}

/** A value is written once for each of its slots, so this is known before any of that work is done. */
function refuseLongValues(query: StoredQuery, values: Arguments, limits: Limits): void {
  let room = limits.querySize;
  for (const { parameter, position } of slotsOf(query.template)) {
    if (position !== "bound") for (const value of values.get(parameter) ?? []) room -= value.length + 1;
    if (room < 0) throw tooLong(query, limits);
  }
}

function tooLong({ name }: StoredQuery, { querySize }: Limits): Problem {
  return new Problem(
    "too-large",
    `With these values "${name}" is longer than ${querySize} bytes. Send less at a time.`,
  );
}

function outputOf(query: StoredQuery, given: Arguments, { accept, path }: Call, { prefixes }: Dataset): Output {
  const { form, paging, transform } = query;
  if (form === "update") return { format: "rows" };
  const column = given.get("column")?.[0];
  const asked = given.get("format")?.[0] ?? (column === undefined ? undefined : "rows");
  const output: Output = { format: chooseFormat({ format: asked, accept }, form, "rows") };
  if (column !== undefined && output.format !== "rows") {
    throw badParameter("column", `"column" gives a JSON array, not ${output.format}. Leave out "column" or "format".`);
  }
  if (column !== undefined) output.column = column;
  else if (transform && output.format === "rows") output.transform = transform;
  if (givesGraph(form)) output.prefixes = prefixes;
  if (paging) output.page = pageOf(paging, given, path);
  if (given.get("download")?.[0] === "true") output.download = true;
  return output;
}
