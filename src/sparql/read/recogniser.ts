// Matches terminals to the rules of Traqula's grammar, which is LL(1) (SPARQL 1.1 §19.8). Unlike Traqula's parser it
// builds no tree, so it takes little and linear time, and no call stack however deeply a text is nested.
import { excerpt, type Problem } from "../../model/problem.ts";
import type { Token } from "../../model/token.ts";
import { START, syntaxError } from "../tokens.ts";
import { describeType, type Terminal, type TerminalType, typeNamed } from "./terminals.ts";

/** A part of a rule, as Chevrotain records it for Traqula. */
type Production =
  | { type: "Terminal" | "NonTerminal"; name: string }
  | { type: "Alternation"; definition: { definition: Production[] }[] }
  | { type: "Option" | "Repetition" | "RepetitionMandatory"; definition: Production[] }
  | { type: "RepetitionMandatoryWithSeparator"; definition: Production[]; separator: Production };

export interface Rule {
  name: string;
  definition: Production[];
}

/** In these, a round of the repetition may end without its separator only if it is the last. Chevrotain records less. */
const SEPARATED = new Set([
  "queryOrUpdate",
  "triplesBlock",
  "triplesTemplate",
  "constructTriples",
  "propertyListNotEmpty",
  "propertyListPathNotEmpty",
]);

/** A place in a rule. */
type State = { kind: "end" } | { kind: "match"; type: TerminalType; next: State } | Call | Choice;

interface Call {
  kind: "call";
  rule: CompiledRule;
  next: State;
}

interface Choice {
  kind: "choice";
  /** By the terminal ahead. */
  ways: Map<TerminalType | undefined, State>;
  otherwise: State | undefined;
}

interface CompiledRule extends Rule {
  start: State;
  first: First | undefined;
}

/** The terminals that can begin something, and `undefined` if it can be empty. */
type First = (TerminalType | undefined)[];

const END: State = { kind: "end" };

export class Recogniser {
  readonly #rules: Map<string, CompiledRule>;

  constructor(rules: Rule[]) {
    this.#rules = new Map(
      rules.map(({ name, definition }) => [name, { name, definition, start: END, first: undefined }]),
    );
    for (const rule of this.#rules.values()) rule.start = this.#sequence(rule.definition, END, rule);
  }

  /** Throws unless the terminals are a query or an update. Gives the IRIs that stand as the name of a function. */
  recognise(terminals: Terminal[]): Token[] {
    // Only the grammar can tell a call, `<f> (1)`, from a predicate with a list as its object.
    const argumentList = this.#rule("argList");
    const calls: Token[] = [];
    const returns: State[] = [];
    let at = 0;
    for (let state: State | undefined = this.#rule("queryOrUpdate").start; state; ) {
      switch (state.kind) {
        case "choice": {
          const way: State | undefined = state.ways.get(terminals[at]?.type) ?? state.otherwise;
          if (!way) throw unexpected(terminals, at, [...state.ways.keys()]);
          state = way;
          break;
        }
        case "call":
          if (state.rule === argumentList) calls.push((terminals[at - 1] as Terminal).token);
          if (state.next !== END) returns.push(state.next);
          state = state.rule.start;
          break;
        case "match":
          if (terminals[at]?.type !== state.type) throw unexpected(terminals, at, [state.type]);
          at++;
          state = state.next;
          break;
        case "end":
          state = returns.pop();
      }
    }
    if (at < terminals.length) throw unexpected(terminals, at, []);
    return calls;
  }

  #rule(name: string): CompiledRule {
    return this.#rules.get(name) as CompiledRule;
  }

  /** The state that matches the productions, and goes on to `next`. */
  #sequence(productions: Production[], next: State, rule: Rule): State {
    return productions.reduceRight((rest, production) => this.#compile(production, rest, rule), next);
  }

  /** `skipped` is where it goes on if the production is optional and absent. */
  #compile(production: Production, next: State, rule: Rule, skipped = next): State {
    switch (production.type) {
      case "Terminal":
        return { kind: "match", type: typeNamed(production.name), next };
      case "NonTerminal":
        return { kind: "call", rule: this.#rule(production.name), next };
      case "Alternation": {
        const alternatives = choice();
        for (const { definition } of production.definition)
          this.#addWay(alternatives, definition, this.#sequence(definition, next, rule));
        return alternatives;
      }
      case "Option":
        return this.#addWay(choice(skipped), production.definition, this.#sequence(production.definition, next, rule));
      case "RepetitionMandatoryWithSeparator": {
        const { definition, separator } = production;
        const again = choice(next);
        const round = this.#sequence(definition, again, rule);
        this.#addWay(again, [separator], this.#compile(separator, round, rule));
        return this.#addWay(choice(), definition, round);
      }
      default: {
        const { type, definition } = production;
        const again = choice(next);
        const last = this.#compile(
          definition.at(-1) as Production,
          again,
          rule,
          SEPARATED.has(rule.name) ? next : again,
        );
        const round = this.#sequence(definition.slice(0, -1), last, rule);
        this.#addWay(again, definition, round);
        return this.#addWay(choice(type === "Repetition" ? skipped : undefined), definition, round);
      }
    }
  }

  /** Leads to `state` on whatever can begin the productions. An earlier way wins. */
  #addWay(from: Choice, productions: Production[], state: State): Choice {
    for (const type of this.#first(productions)) {
      if (!type) from.otherwise ??= state;
      else if (!from.ways.has(type)) from.ways.set(type, state);
    }
    return from;
  }

  #first([production, ...rest]: Production[]): First {
    const own = production ? this.#firstOfOne(production) : [undefined];
    return production && own.includes(undefined) ? [...own.filter(Boolean), ...this.#first(rest)] : own;
  }

  #firstOfOne(production: Production): First {
    switch (production.type) {
      case "Terminal":
        return [typeNamed(production.name)];
      case "NonTerminal": {
        const rule = this.#rule(production.name);
        rule.first ??= this.#first(rule.definition);
        return rule.first;
      }
      case "Alternation":
        return production.definition.flatMap(({ definition }) => this.#first(definition));
      case "Option":
      case "Repetition":
        return [...this.#first(production.definition), undefined];
      default:
        return this.#first(production.definition);
    }
  }
}

function choice(otherwise?: State): Choice {
  return { kind: "choice", ways: new Map(), otherwise };
}

function unexpected(terminals: Terminal[], at: number, expected: First): Problem {
  const wanted = [...new Set(expected.flatMap((type) => (type ? describeType(type) : [])))];
  const advice =
    wanted.length > 0 ? ` Expected ${wanted.length > 5 ? "a term or an expression" : wanted.join(" or ")}.` : "";
  const token = terminals[at]?.token;
  if (token) return syntaxError(token, `"${excerpt(token.text)}" cannot stand here.${advice}`);
  return syntaxError(terminals.at(-1)?.token ?? START, `the text ends too soon after this.${advice}`);
}
