import { ParserBuilder } from "@traqula/core";
import { sparql11ParserBuilder } from "@traqula/parser-sparql-1-1";
import { AstFactory, completeParseContext, type SparqlContext, type SparqlQuery } from "@traqula/rules-sparql-1-1";
import { excerpt, messageOf, type Problem } from "../../model/problem.ts";
import type { Place, Token } from "../../model/token.ts";
import { depthChange, problemAt, START, syntaxError } from "../tokens.ts";
import { ungroupedColumn } from "./projection.ts";
import { describeType, type Terminal, type TerminalType, toTerminals, VOCABULARY } from "./terminals.ts";

/** One bracket takes the parser up to a hundred stack frames, so it enters no more than this many at a time. */
export const SAFE_DEPTH = 24;

/** Every way in which the grammar nests passes through one of these, and each ends at its closing bracket. */
const NESTING_RULES = [
  "groupGraphPattern",
  "brackettedExpression",
  "builtInCall",
  "argList",
  "expressionList",
  "triplesNode",
  "triplesNodePath",
  "pathPrimary",
] as const;

type RuleName = "queryOrUpdate" | (typeof NESTING_RULES)[number];
type Rule = (context: SparqlContext) => unknown;

/** The Chevrotain parser inside Traqula, as far as it is used here. */
interface Parser extends Record<RuleName, Rule> {
  input: Terminal[];
  errors: { message: string; token: Partial<Terminal> }[];
  /** Runs the parts of a rule that build the tree and check it. */
  ACTION(build: () => unknown): unknown;
  LA(distance: number): Partial<Terminal>;
  SKIP_TOKEN(): void;
  setContext(context: SparqlContext): void;
}

interface RuleDefinition {
  name: RuleName;
  impl(methods: unknown): Rule;
}

interface Builder {
  getRule(name: RuleName): RuleDefinition;
  patchRule(rule: RuleDefinition): void;
  /** The parser without Traqula's lexer, which `build` puts in front. */
  consume(options: object): Parser;
}

/** Terminals that one rule must match in full. */
interface Part {
  rule: RuleName;
  terminals: Terminal[];
}

/** What a rule gives while no tree is built. */
const NO_NODE = {};

export const astFactory = new AstFactory({ tracksSourceLocation: false });

/** Traqula's SPARQL 1.1 grammar, run over our tokens. It is costly to build, and can be used any number of times. */
export class Grammar {
  readonly #parser: Parser;
  #calls: Token[] = [];
  /** What is left to parse. Absent while a tree is built, which takes the whole text at once. */
  #parts: Part[] | undefined;
  #depth = 0;

  constructor() {
    // Chevrotain runs each rule once while it builds the parser, to record the grammar.
    this.#parser = buildParser((name, rule, context) =>
      this.#parser ? this.#enter(name, rule, context) : rule(context),
    );
  }

  /** Builds the syntax tree, and checks the scope of variables and blank nodes on it. */
  parse(tokens: Token[]): { tree: SparqlQuery; calls: Token[] } {
    const calls = this.#begin(undefined);
    return { tree: this.#run({ rule: "queryOrUpdate", terminals: toTerminals(tokens) }) as SparqlQuery, calls };
  }

  /** Only matches the rules: in linear time, and with a stack that does not grow with the text. */
  recognise(tokens: Token[]): { calls: Token[] } {
    const parts: Part[] = [{ rule: "queryOrUpdate", terminals: toTerminals(tokens) }];
    const calls = this.#begin(parts);
    for (let part = parts.pop(); part; part = parts.pop()) this.#run(part);
    return { calls };
  }

  #begin(parts: Part[] | undefined): Token[] {
    this.#parts = parts;
    this.#calls = [];
    // Rules must work without their actions, since that is how Chevrotain records the grammar.
    this.#parser.ACTION = parts ? () => NO_NODE : (build) => build();
    return this.#calls;
  }

  #run(part: Part, skipValidation = false): unknown {
    const { rule, terminals } = part;
    const parser = this.#parser;
    const context = completeParseContext({ astFactory, skipValidation });
    parser.input = terminals;
    parser.setContext(context);
    this.#depth = 0;
    let result: unknown;
    try {
      result = parser[rule](context);
    } catch (error) {
      if (error instanceof TypeError) throw error;
      const read = terminals.slice(0, terminals.indexOf(parser.LA(0) as Terminal) + 1);
      const binding = bindingIn(messageOf(error), read);
      // Traqula refuses `(COUNT(?x) AS ?n) (?n / 2 AS ?half)`, which SPARQL 1.1 §18.2.4.4 allows.
      if (binding && messageOf(error).startsWith("Use of ungrouped variable")) return this.#run(part, true);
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
    if (!error) return result;
    const { token } = error.token;
    if (token) throw syntaxError(token, `"${excerpt(token.text)}" cannot stand here.${error.message}`);
    throw syntaxError(terminals.at(-1)?.token ?? START, `the text ends too soon after this.${error.message}`);
  }

  #enter(name: RuleName, rule: Rule, context: SparqlContext): unknown {
    // Only the grammar can tell a call, `<f> (1)`, from a predicate with a list as its object.
    const callee = name === "argList" ? this.#parser.LA(0).token : undefined;
    if (callee) this.#calls.push(callee);
    if (this.#parts && this.#depth >= SAFE_DEPTH && this.#putOff(name, this.#parts)) return NO_NODE;
    this.#depth++;
    const result = rule(context);
    this.#depth--;
    return result;
  }

  /** Passes over the brackets ahead, if there are any, and leaves them to be parsed on an empty stack. */
  #putOff(rule: RuleName, parts: Part[]): boolean {
    const parser = this.#parser;
    const keywords = rule === "builtInCall" ? 1 : 0;
    if (depthChange(parser.LA(keywords + 1).image) <= 0) return false;
    const terminals: Terminal[] = [];
    let depth = 0;
    while (parser.LA(1).token && (depth > 0 || terminals.length <= keywords)) {
      const terminal = parser.LA(1) as Terminal;
      terminals.push(terminal);
      depth += depthChange(terminal.image);
      parser.SKIP_TOKEN();
    }
    parts.push({ rule, terminals });
    return true;
  }
}

/** `enter` is called in the place of each nesting rule. */
function buildParser(enter: (name: RuleName, rule: Rule, context: SparqlContext) => unknown): Parser {
  type Paths = TerminalType[][];
  const errorMessageProvider = {
    buildMismatchTokenMessage: (at: { expected: TerminalType }) => expectation([[at.expected]]),
    buildNoViableAltMessage: (at: { expectedPathsPerAlt: Paths[] }) => expectation(at.expectedPathsPerAlt.flat()),
    buildEarlyExitMessage: (at: { expectedIterationPaths: Paths }) => expectation(at.expectedIterationPaths),
    buildNotAllInputParsedMessage: () => "",
  };
  const builder = ParserBuilder.create(sparql11ParserBuilder) as unknown as Builder;
  for (const name of NESTING_RULES) {
    const { impl } = builder.getRule(name);
    builder.patchRule({
      name,
      impl(methods) {
        const rule = impl(methods);
        return (context) => enter(name, rule, context);
      },
    });
  }
  return builder.consume({ tokenVocabulary: VOCABULARY, config: { errorMessageProvider } });
}

function expectation(paths: TerminalType[][]): string {
  const wanted = [...new Set(paths.flatMap((path) => path.slice(0, 1).map(describeType)))];
  return wanted.length > 5 ? " Expected a term or an expression." : ` Expected ${wanted.join(" or ")}.`;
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
