import type { Arguments, Parameter, Position, Template, TermType } from "../../model/stored-query.ts";
import type { Place, Token } from "../../model/token.ts";
import { spellIri, spellLiteral } from "../../sparql/terms.ts";
import { interpolate } from "./placeholders.ts";
import { isInterpolation } from "./template.ts";

/** Makes a token at a parameter's position. */
type Write = (kind: Token["kind"], text: string) => Token;

/** The tokens of a template with the values written into its positions. A parameter without any stays a variable. */
export function fill(template: Template, parameters: Parameter[], values: Arguments): Token[] {
  const types = new Map(parameters.map((parameter) => [parameter.name, parameter]));
  const tokens: Token[] = [];
  for (let index = 0; index < template.length; index++) {
    const part = template[index] as Template[number];
    if (part.kind !== "position") {
      tokens.push(isInterpolation(part) ? interpolate(part, parameters, values) : part);
      continue;
    }
    const write = writer(part);
    const type = types.get(part.parameter) as Parameter;
    const terms = values.get(part.parameter)?.map((value) => term(value, type, write));
    for (const token of terms ? given(part, terms, write) : absent(part, write)) tokens.push(token);
    if (part.usage === "member" && terms?.length === 0) {
      // An empty list takes one of the commas beside it along.
      if (tokens.at(-1)?.text === ",") tokens.pop();
      else if (template[index + 1]?.text === ",") index++;
    }
  }
  return tokens;
}

/** A variable for this position alone. With three underscores it is no parameter. */
export function privateVariable({ line, column }: Position): string {
  return `?___${line}_${column}`;
}

export function writer({ line, column }: Place): Write {
  return (kind, text) => ({ kind, text, line, column });
}

function term(value: string, { type, language, datatype }: TermType, write: Write): Token[] {
  if (type === "iri") return [write("iri", spellIri(value))];
  if (type === "boolean") return [write("keyword", value)];
  if (!datatype && (type === "integer" || type === "number")) return [write("number", value)];
  const literal = write("literal", spellLiteral(value));
  if (datatype) return [literal, write("symbol", "^^"), write("iri", spellIri(datatype))];
  return language ? [literal, write("language", `@${language}`)] : [literal];
}

function given(position: Position, terms: Token[][], write: Write): Token[] {
  const bracketed = (inner: Token[]): Token[] => [write("symbol", "("), ...inner, write("symbol", ")")];
  const named = (name: string): Token[] =>
    bracketed([...terms.flat(), write("keyword", "AS"), write("variable", name)]);
  switch (position.usage) {
    case "column":
      return named(position.text);
    case "subcolumn":
      // The column takes the parameter's own name, which must then not be in scope yet (SPARQL 1.1 §18.2.1).
      return named(privateVariable(position));
    case "key":
      // Every constant groups and sorts alike, but Virtuoso reads a number here as the position of a column.
      return bracketed([write("literal", '""')]);
    case "row":
      return terms.flatMap(bracketed);
    case "bound":
      return bracketed([write("keyword", "true")]);
    case "member":
      return terms.flatMap((each) => [write("symbol", ","), ...each]).slice(1);
    default:
      return terms.flat();
  }
}

function absent({ usage, text }: Position, write: Write): Token[] {
  const variable = write("variable", text);
  const bracketed = [write("symbol", "("), variable, write("symbol", ")")];
  if (usage === "bound") return [write("keyword", "BOUND"), ...bracketed];
  return usage === "row" ? bracketed : [variable];
}
