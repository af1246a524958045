import { fill, privateVariable, writer } from "../../gateway/planning/fill.ts";
import { isInterpolation, placeholdersOf, positionAt, positionsOf } from "../../gateway/planning/template.ts";
import { isNumeric } from "../../gateway/planning/value.ts";
import type { Form } from "../../model/plan.ts";
import { messageOf, Problem } from "../../model/problem.ts";
import type { Arguments, Parameter, Position, Template, Usage } from "../../model/stored-query.ts";
import type { Token } from "../../model/token.ts";
import { confine } from "../../sparql/guard/confine.ts";
import type { Scope } from "../../sparql/guard/scope.ts";
import { checkVendorSyntax } from "../../sparql/guard/vendor-syntax.ts";
import { columnsOf, parse } from "../../sparql/read/grammar.ts";
import { projectionOf } from "../../sparql/read/projection.ts";
import { placeOf, problemAt } from "../../sparql/tokens.ts";
import { findOutermost } from "./find-positions.ts";
import { checkVendorPositions } from "./vendor-file.ts";

// A request never meets the grammar. So a template meets it here, filled with sample values: once with all of them,
// and once without those that a caller may leave out. Values of one type differ only within their own token.

/** Holds a template to the grammar, unless it is in a dialect, and to the dataset's graph rules. Gives its form. */
export function dryRun(whole: Template, parameters: Parameter[], scope: Scope, isDialect: boolean): Form {
  const template = withSampleTargets(whole, parameters, scope);
  const judge = isDialect
    ? (tokens: Token[]) => ({ form: checkVendorSyntax(tokens, scope), calls: [] })
    : parseStandard;
  if (isDialect) checkVendorPositions(whole, parameters);
  const all = sampleArguments(template, parameters, scope);
  const tokens = fill(template, parameters, all);
  const { form, calls } = explained(template, parameters, wrongType, () => judge(tokens));
  const called = new Set(calls.map(({ line, column }) => `${line}:${column}`));
  const chosen = positionsOf(template).find(({ line, column }) => called.has(`${line}:${column}`));
  if (chosen) throw problemAt(chosen, "bad-query", `${chosen.text} would let a caller choose a function. Name one.`);
  confine({ form, tokens }, scope);

  const fewest = withoutOptional(all, parameters);
  if (fewest.size < all.size) {
    const tokens = fill(template, parameters, fewest);
    explained(template, parameters, needsDefault, () => confine({ form: judge(tokens).form, tokens }, scope));
  }
  return form;
}

/** Where stores are known to take more than the grammar does, a fault says how to let that through. */
function parseStandard(tokens: Token[]): ReturnType<typeof parse> {
  try {
    return parse(tokens);
  } catch (error) {
    const place = placeOf(error);
    const at = tokens.findIndex(({ line, column }) => line === place?.line && column === place.column);
    const inProjection = projectionOf(tokens, findOutermost(tokens, "SELECT")).includes(at);
    if (!inProjection && tokens[at]?.kind !== "vendor") throw error;
    throw problemAt(
      place,
      "bad-query",
      `${messageOf(error)} If your store takes it as it is, set "vendorSyntax: true".`,
    );
  }
}

/** Whether the grammar takes a template, in which case it needs no dialect. */
export function isStandard(template: Template, parameters: Parameter[], scope: Scope): boolean {
  try {
    const tokens = fill(template, parameters, sampleArguments(template, parameters, scope));
    if (parse(tokens).form === "select") columnsOf(tokens);
    return true;
  } catch (error) {
    if (error instanceof Problem) return false;
    throw error;
  }
}

/**
 * A SELECT's columns. Under `SELECT *` a parameter would be a column only while it is a variable, so where that
 * matters the columns are written out, and every call gets the same ones.
 */
export function fixColumns(
  template: Template,
  parameters: Parameter[],
  scope: Scope,
): { template: Template; columns: string[] } {
  const fewest = withoutOptional(sampleArguments(template, parameters, scope), parameters);
  const positions = new Map(
    positionsOf(template).flatMap((position) =>
      [position.text, privateVariable(position)].map((name) => [name, position]),
    ),
  );
  const variables = columnsOf(fill(template, parameters, fewest)).map((name) => `?${name}`);
  const select = findOutermost(template, "SELECT");
  const star = [select + 1, select + 2].find((index) => template[index]?.text === "*");
  const write = writer(template[select] as Token);

  const projection = new Map<string, Token | Position>();
  for (const variable of variables) {
    const position = positions.get(variable);
    const column: Token | Position = position ? { ...position, usage: "column" } : write("variable", variable);
    projection.set(column.text, column);
  }
  const parts = [...projection.values()];
  const columns = parts.map(({ text }) => text.slice(1));
  const varies = star !== undefined && parts.some(({ kind }) => kind === "position");
  return { template: varies ? template.toSpliced(star, 1, ...parts) : template, columns };
}

function sampleArguments(template: Template, parameters: Parameter[], scope: Scope): Arguments {
  const positions = positionsOf(template);
  return new Map(parameters.map((parameter) => [parameter.name, [sample(parameter, positions, scope)]]));
}

function sample(parameter: Parameter, positions: Position[], scope: Scope): string {
  const stated = parameter.default?.[0] ?? parameter.enum?.[0];
  if (stated !== undefined) return stated;
  if (parameter.type === "boolean") return "true";
  if (parameter.type !== "iri") return isNumeric(parameter) ? "1" : "";
  const usages = positions.filter((position) => position.parameter === parameter.name).map(({ usage }) => usage);
  return sampleTarget(usages, scope) ?? `urn:parameter:${parameter.name}`;
}

/** No sample value makes an IRI with placeholders into a graph or a URL that is allowed, so the whole is replaced. */
function withSampleTargets(template: Template, parameters: Parameter[], scope: Scope): Template {
  const stated = new Set(parameters.filter((one) => one.default ?? one.enum).map(({ name }) => name));
  return template.map((part) => {
    const isOpen = isInterpolation(part) && placeholdersOf(part).some(({ parameter }) => !stated.has(parameter));
    const iri = isOpen && part.kind === "iri" ? sampleTarget([part.usage], scope) : undefined;
    return iri === undefined ? part : writer(part)("iri", `<${iri}>`);
  });
}

/** An IRI that the dataset allows there, if it allows any, so that the rest of the query is judged too. */
function sampleTarget(usages: Usage[], { allowed, services, loadFrom, endpoint }: Scope): string | undefined {
  let iri: string | undefined;
  if (usages.includes("graph")) iri = allowed?.listed.find((graph) => allowed.writable(graph)) ?? allowed?.listed[0];
  if (usages.includes("service")) iri = services[0] ?? endpoint;
  if (usages.includes("source")) iri = loadFrom[0];
  return iri;
}

function withoutOptional(all: Arguments, parameters: Parameter[]): Arguments {
  const fewest = new Map(all);
  for (const parameter of parameters) if (!parameter.required && !parameter.default) fewest.delete(parameter.name);
  return fewest;
}

/** Does the work. A problem at a position is put in terms of its parameter, since the author never wrote the sample. */
function explained<Outcome>(
  template: Template,
  parameters: Parameter[],
  explain: (position: Position, parameter: Parameter) => string,
  work: () => Outcome,
): Outcome {
  try {
    return work();
  } catch (error) {
    const position = positionAt(placeOf(error), template);
    const parameter = parameters.find(({ name }) => name === position?.parameter);
    throw position && parameter && position.usage !== "placeholder"
      ? problemAt(position, "bad-query", explain(position, parameter))
      : error;
  }
}

function wrongType({ text }: Position, { type }: Parameter): string {
  if (type === "iri") return `${text} cannot stand here. Look for a missing dot, comma or bracket before it.`;
  const advice = `A predicate, a graph and a service are IRIs: end the name in _iri, or give it "type: iri".`;
  return `${text} has the type ${type}, which cannot stand here. ${advice}`;
}

function needsDefault({ text }: Position): string {
  return `${text} is optional, but no variable may stand here. Give it a value under "defaults", or make it required.`;
}
