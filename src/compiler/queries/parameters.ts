import { isReserved } from "../../gateway/planning/controls.ts";
import { positionsOf } from "../../gateway/planning/template.ts";
import { isNumeric, readValue } from "../../gateway/planning/value.ts";
import type { Parameter, Position, Template, TermType } from "../../model/stored-query.ts";
import type { Token } from "../../model/token.ts";
import { readableGraph } from "../../sparql/guard/graphs.ts";
import type { Scope } from "../../sparql/guard/scope.ts";
import type { PrefixSets } from "../../sparql/prefixes.ts";
import { knownDatatype } from "../../sparql/xsd.ts";
import { checkPositions } from "./check-positions.ts";
import { readDeclaration } from "./declaration.ts";
import { findPositions } from "./find-positions.ts";
import type { Header } from "./header.ts";
import { Fields, isEmpty, itemsOf } from "./header-fields.ts";
import type { Field } from "./header-yaml.ts";
import { reportUnfilled } from "./interpolations.ts";
import { boundVariables, reportUnknownParameters } from "./parameter-names.ts";
import type { QueryReport } from "./report.ts";
import { doubtAbout, readSpelling, type Spelling } from "./spelling.ts";

/** Stores hold a LIMIT or an OFFSET in 32 bits. */
const LARGEST_COUNT = 2 ** 31 - 1;

const MOST_PARAMETERS = 100;

interface Context {
  prefixes: PrefixSets;
  scope: Scope;
  placeholders: boolean;
  report: QueryReport;
}

/** Finds a query's parameters, from its variables and its header, and marks their positions. */
export function readParameters(
  tokens: Token[],
  header: Header,
  context: Context,
): { parameters: Parameter[]; template: Template } {
  const { prefixes, report } = context;
  const fields = new Fields(report);
  const declared = byKey(fields.all(header.parameters));
  const defaults = byKey(fields.all(header.defaults));
  const choices = byKey(fields.all(listedChoices(header.enumerate, report)));
  const declaredNames = new Set(declared.keys());
  const bound = boundVariables([...declared.values()], tokens, report);
  const spell = (variable: string): Spelling | undefined => {
    const spelling = readSpelling(variable, prefixes, declaredNames);
    const name = bound.get(variable);
    return name === undefined ? spelling : { optional: false, ...spelling, name };
  };
  const template = findPositions(tokens, (variable) => spell(variable)?.name, context.placeholders);
  reportUnfilled(template, context.placeholders, report);

  const groups = groupByParameter(template);
  const excess = [...groups.values()][MOST_PARAMETERS];
  if (excess) {
    report.fault(excess[0], `A query has at most ${MOST_PARAMETERS} parameters. Use a list, or split the query.`);
    return { parameters: [], template };
  }

  const parameters = Array.from(groups, ([name, positions]) => {
    const variable = positions.find(({ usage }) => usage !== "placeholder")?.text;
    const spelling = (variable && spell(variable)) || { name, optional: false };
    const parameter = declare(spelling, positions, declared.get(name), context);
    checkPositions(parameter, positions, template, report);
    parameter.enum = readChoices(choices.get(name), parameter, context);
    parameter.default = readStated(defaults.get(name), parameter, context);
    if (parameter.claim !== undefined && parameter.default) {
      report.fault(
        defaults.get(name) as Field,
        `"${name}" comes from a claim, and a caller without that is refused. Remove this default.`,
      );
    }
    return { ...parameter, required: parameter.required && !parameter.default };
  });

  const names = parameters.map(({ name }) => name);
  reportUnknownParameters({ declared, defaults, choices }, names, report);
  return { parameters, template };
}

function byKey(fields: Field[]): Map<string, Field> {
  return new Map(fields.map((field) => [field.key, field]));
}

function groupByParameter(template: Template): Map<string, [Position, ...Position[]]> {
  const groups = new Map<string, [Position, ...Position[]]>();
  for (const position of positionsOf(template)) {
    const group = groups.get(position.parameter);
    if (group) group.push(position);
    else groups.set(position.parameter, [position]);
  }
  return groups;
}

/** For a name without values, grlc asks the endpoint what there is to suggest. That restricts nothing. */
function listedChoices(field: Field | undefined, report: QueryReport): Field | undefined {
  if (field?.entry.kind !== "list") return field;
  for (const item of field.entry.items) {
    if (item.kind === "scalar") report.note(item, `"${item.text}" lists no values, so it takes any.`);
  }
  return { ...field, entry: { ...field.entry, items: field.entry.items.filter(({ kind }) => kind !== "scalar") } };
}

function declare(
  spelling: Spelling,
  positions: [Position, ...Position[]],
  field: Field | undefined,
  context: Context,
): Parameter {
  const { prefixes, scope, report } = context;
  const { name, optional } = spelling;
  const [first] = positions;
  if (isReserved(name)) report.fault(first, `"${name}" is reserved for the gateway's own use. Rename ${first.text}.`);
  const doubt = field || first.usage === "placeholder" ? undefined : doubtAbout(first.text, spelling);
  if (doubt) report.note(first, doubt);

  const { term: declared, required = !optional, ...rules } = readDeclaration(field, prefixes, report);
  const isCount = positions.some(({ usage }) => usage === "count");
  const term = termType(declared, spelling.term, isCount);
  const known = isCount ? { min: 0, max: LARGEST_COUNT } : knownDatatype(term.datatype);
  const parameter: Parameter = { name, ...term, required: required || rules.claim !== undefined, ...rules };
  if (known?.min !== undefined) parameter.min = Math.max(known.min, rules.min ?? -Infinity);
  if (known?.max !== undefined) parameter.max = Math.min(known.max, rules.max ?? Infinity);
  if (scope.allowed && positions.some(({ usage }) => usage === "graph")) parameter.graph = true;
  if (field && !declared && !spelling.term && first.text.endsWith("_iri")) {
    report.note(field, `"${name}" is a text. If ${first.text} is an IRI, add "type: iri".`);
  }
  if (field) checkRange(parameter, field, report);
  return parameter;
}

function termType(declared: TermType | undefined, spelled: TermType | undefined, isCount: boolean): TermType {
  if (isCount && !declared && (!spelled || spelled.type === "number")) return { type: "integer" };
  // A bare `type: literal` says nothing against a language or a datatype in the name.
  const addsNothing = declared?.type === spelled?.type && !declared?.language && !declared?.datatype;
  return (addsNothing ? spelled : declared) ?? spelled ?? { type: "string" };
}

function checkRange(parameter: Parameter, field: Field, report: QueryReport): void {
  const { name, type, datatype, min, max } = parameter;
  if (min === undefined && max === undefined) return;
  const isText = (type === "string" || type === "literal") && !knownDatatype(datatype);
  if (!isText && !isNumeric(parameter)) {
    report.fault(field, `"min" and "max" bound a number, or the length of a text, and "${name}" is neither.`);
  } else if ((min ?? -Infinity) > (max ?? Infinity)) {
    report.fault(field, `No value of "${name}" is at least ${min} and at most ${max}.`);
  }
}

function readChoices(field: Field | undefined, parameter: Parameter, context: Context): string[] | undefined {
  if (field?.entry.kind === "list" && field.entry.items.length === 0) {
    return context.report.fault(field, `"${field.key}" has no values to choose from. List some, or leave it out.`);
  }
  return readStated(field, { ...parameter, list: true }, context);
}

/** The values of a default or an enumeration, held to the same rules as a caller's. */
function readStated(field: Field | undefined, parameter: Parameter, context: Context): string[] | undefined {
  if (!field || isEmpty(field.entry)) return undefined;
  const { prefixes, scope, report } = context;
  return (parameter.list ? itemsOf(field.entry) : [field.entry]).flatMap((entry) => {
    const read = (): string => {
      const value = readValue(
        entry.kind === "scalar" ? entry.text : entry.kind === "list" ? [] : {},
        parameter,
        prefixes,
      );
      if (parameter.graph && parameter.type === "iri") readableGraph(value, scope);
      return value;
    };
    return report.attempt(read, entry) ?? [];
  });
}
