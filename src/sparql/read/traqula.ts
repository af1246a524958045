// Traqula's SPARQL 1.1 parser, run over our tokens.
import { ParserBuilder } from "@traqula/core";
import { sparql11ParserBuilder } from "@traqula/parser-sparql-1-1";
import { AstFactory, completeParseContext, type SparqlContext, type SparqlQuery } from "@traqula/rules-sparql-1-1";
import { excerpt, messageOf, type Problem } from "../../model/problem.ts";
import type { Place, Token } from "../../model/token.ts";
import { problemAt, START, syntaxError } from "../tokens.ts";
import { ungroupedColumn } from "./projection.ts";
import type { Rule } from "./recogniser.ts";
import { type Terminal, VOCABULARY } from "./terminals.ts";

/** The Chevrotain parser inside Traqula, as far as it is used here. */
interface Parser {
  input: Terminal[];
  errors: { token: Terminal }[];
  LA(distance: number): Terminal;
  setContext(context: SparqlContext): void;
  queryOrUpdate(context: SparqlContext): SparqlQuery;
  getSerializedGastProductions(): Rule[];
}

interface Builder {
  /** The parser without Traqula's lexer, which `build` puts in front. */
  consume(options: object): Parser;
}

export const astFactory = new AstFactory({ tracksSourceLocation: false });

let built: Parser | undefined;

/** It is costly to build, and can be used any number of times. */
function traqula(): Parser {
  built ??= (ParserBuilder.create(sparql11ParserBuilder) as unknown as Builder).consume({
    tokenVocabulary: VOCABULARY,
  });
  return built;
}

export function grammarRules(): Rule[] {
  return traqula().getSerializedGastProductions();
}

/** The syntax tree of terminals that match the rules. Throws unless they also keep to the notes of SPARQL 1.1 §19.8. */
export function buildTree(terminals: Terminal[], skipValidation = false): SparqlQuery {
  const parser = traqula();
  const context = completeParseContext({ astFactory, skipValidation });
  parser.input = terminals;
  parser.setContext(context);
  let tree: SparqlQuery;
  try {
    tree = parser.queryOrUpdate(context);
  } catch (error) {
    if (error instanceof TypeError) throw error;
    const read = terminals.slice(0, terminals.indexOf(parser.LA(0)) + 1);
    const binding = bindingIn(messageOf(error), read);
    // Traqula refuses `(COUNT(?x) AS ?n) (?n / 2 AS ?half)`, which SPARQL 1.1 §18.2.4.4 allows.
    if (binding && messageOf(error).startsWith("Use of ungrouped variable")) return buildTree(terminals, true);
    const isUngrouped = messageOf(error).startsWith("Variable not allowed in projection");
    const column = isUngrouped ? ungroupedColumn(read.map(({ token }) => token)) : undefined;
    if (column) {
      const advice = `Add it to GROUP BY, or select (SAMPLE(${column.text}) AS ?name).`;
      throw syntaxError(column, `${column.text} is neither grouped by nor an aggregate. ${advice}`);
    }
    throw ruleBroken(error, (binding ?? read.at(-1))?.token ?? START);
  }
  const [error] = parser.errors;
  parser.input = [];
  if (error) throw notInUpdate(error.token.token);
  return tree;
}

/** Traqula reports a broken rule once it has read the whole clause, and names the variable at fault. */
function bindingIn(message: string, read: Terminal[]): Terminal | undefined {
  const variable = /\((\?[^)]+)\)/.exec(message)?.[1];
  return read.findLast(({ image }, index) => image === variable && read[index - 1]?.image === "AS");
}

function ruleBroken(error: unknown, place: Place): Problem {
  if (error instanceof RangeError) return problemAt(place, "too-large", "The query is nested too deeply. Flatten it.");
  return syntaxError(place, `${excerpt(messageOf(error), 200).replace(/\.$/, "")}.`);
}

/** Of all that matches the rules, the parser fails to read only what notes 8 and 9 forbid. */
function notInUpdate(token: Token): Problem {
  const advice =
    token.kind === "variable"
      ? "DATA takes no variables. Leave out DATA, and add a WHERE."
      : "DELETE takes no blank nodes. Match them with variables.";
  return syntaxError(token, `"${excerpt(token.text)}" cannot stand here. ${advice}`);
}
