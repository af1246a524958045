// Matches a parameter's `pattern` in bounded time. `RegExp` cannot be interrupted, and `(a+)+` takes it hours.
import { type Node, parsePattern, type Repeat, type Syntax } from "./pattern-syntax.ts";

/** The steps that one parameter's values may take together, and what each character adds to that. */
const MOST_STEPS = 2_000_000;
const STEPS_PER_CHARACTER = 40;
/** What a step counts for if it leaves something in memory. */
const STEPS_TO_REMEMBER = 5;
const STEPS_TO_BUILD = 20;

/** For each group its start and its end, and then where each open round of a repeat began. Never changed in place. */
type Marks = readonly (number | undefined)[];

/** A place in the pattern. It queues the ways on from a place in the text, the least preferred first. */
type State = (at: number, marks: Marks, search: Search) => void;

interface Search {
  pending: [state: State, at: number, marks: Marks][];
  /** The branches that have been tried at each place in the text. */
  tried: Set<number>;
  found?: Marks;
}

const parsed = new Map<string, Syntax>();

const accept: State = (_at, marks, search) => {
  search.found = marks;
};

/**
 * Backtracks as `RegExp` does, but tries no branch twice at one place, so that the time grows in line with the text.
 * That does not hold for lookarounds and backreferences, so the steps are counted too.
 */
export class Matcher {
  readonly #syntax: Syntax;
  readonly #start: State;
  #steps = MOST_STEPS;
  #branches = 0;
  #text = "";

  constructor(pattern: string) {
    this.#syntax = parsed.get(pattern) ?? parsePattern(pattern);
    parsed.set(pattern, this.#syntax);
    this.#start = this.#build(this.#syntax.root, accept, false);
  }

  /** Whether the pattern matches at the start of the text, or `undefined` if it would take too long to tell. */
  test(text: string): boolean | undefined {
    this.#text = text;
    this.#steps = Math.min(MOST_STEPS, this.#steps + STEPS_PER_CHARACTER * (text.length + 10));
    const found = this.#search(this.#start, 0, new Array(2 * this.#syntax.groups.length));
    return this.#steps < 0 ? undefined : found !== undefined;
  }

  #search(start: State, from: number, known: Marks): Marks | undefined {
    const search: Search = { pending: [[start, from, known]], tried: new Set() };
    while (!search.found && --this.#steps >= 0) {
      const next = search.pending.pop();
      if (!next) break;
      next[0](next[1], next[2], search);
    }
    return search.found;
  }

  /** The state that matches `node` and goes on to `next`. In a lookbehind the text is read `backward`. */
  #build(node: Node, next: State, backward: boolean): State {
    this.#steps -= STEPS_TO_BUILD;
    switch (node.kind) {
      case "atom":
        return (at, marks, { pending }) => {
          const end = this.#pass(node.regex, at, backward && !node.isAssertion);
          if (end !== undefined) pending.push([next, end, marks]);
        };
      case "choice": {
        const starts = node.options.map((terms) =>
          (backward ? terms : terms.toReversed()).reduce((rest, term) => this.#build(term, rest, backward), next),
        );
        return starts.length === 1 ? (starts[0] as State) : this.#branch(() => starts);
      }
      case "capture": {
        const [first, last] = backward ? [1, 0] : [0, 1];
        const mark = (side: number, then: State): State =>
          this.#marking(then, (marks, at) => marks.with(2 * node.group + side, at));
        return mark(first, this.#build(node.body, mark(last, next), backward));
      }
      case "look": {
        const body = this.#build(node.body, accept, node.behind);
        return (at, marks, { pending }) => {
          const found = this.#search(body, at, marks);
          if (node.negative ? !found : found) pending.push([next, at, found ?? marks]);
        };
      }
      case "reference":
        return (at, marks, { pending }) => {
          const wanted = this.#captured(node.to, marks);
          const [start, end] = backward ? [at - wanted.length, at] : [at, at + wanted.length];
          this.#steps -= node.flags.includes("i") ? STEPS_TO_BUILD * wanted.length : wanted.length >> 4;
          const isThere = start >= 0 && isSame(this.#text.slice(start, end), wanted, node.flags);
          if (isThere) pending.push([next, backward ? start : end, marks]);
        };
      case "repeat":
        return this.#repeat(node, 0, next, backward);
    }
  }

  /** A repeat after so many rounds. Each round is built when it is reached, since counts that nest multiply. */
  #repeat(node: Repeat, rounds: number, next: State, backward: boolean): State {
    if (rounds === node.max) return next;
    const isOptional = rounds >= node.min;
    const state: State = this.#branch(() => {
      const again = isOptional && node.max === Infinity ? state : this.#repeat(node, rounds + 1, next, backward);
      // ECMA-262 §22.2.2.3.1: a round that is not needed must match something.
      const leave = this.#marking(again, (marks, at) =>
        isOptional && marks.at(-1) === at ? undefined : marks.slice(0, -1),
      );
      const round = this.#marking(this.#build(node.body, leave, backward), (marks, at) => [
        ...marks.map((mark, place) => (node.groups.includes(place >> 1) ? undefined : mark)),
        at,
      ]);
      if (!isOptional) return [round];
      return node.lazy ? [next, round] : [round, next];
    });
    return state;
  }

  /** A state with several ways on, the most preferred first. */
  #branch(build: () => State[]): State {
    const id = this.#branches++;
    let ways: State[] | undefined;
    return (at, marks, { pending, tried }) => {
      this.#steps -= STEPS_TO_REMEMBER;
      // With backreferences, what can follow depends on the way here.
      if (!this.#syntax.hasReferences) {
        const key = id * (this.#text.length + 1) + at;
        if (tried.has(key)) return;
        tried.add(key);
      }
      ways ??= build().toReversed();
      for (const way of ways) pending.push([way, at, marks]);
    };
  }

  /** Changes the marks, or fails if `change` gives none. Only backreferences need them. */
  #marking(next: State, change: (marks: Marks, at: number) => Marks | undefined): State {
    if (!this.#syntax.hasReferences) return next;
    return (at, marks, { pending }) => {
      this.#steps -= marks.length;
      const changed = change(marks, at);
      if (changed) pending.push([next, at, changed]);
    };
  }

  /** Where the text goes on after an atom that matches here. */
  #pass(regex: RegExp, at: number, backward: boolean): number | undefined {
    const start = backward ? at - ((this.#text.codePointAt(at - 2) ?? 0) > 0xffff ? 2 : 1) : at;
    regex.lastIndex = start;
    if (start < 0 || !regex.test(this.#text)) return undefined;
    return backward ? start : regex.lastIndex;
  }

  /** A group that has not matched stands for the empty text. */
  #captured(to: number | string, marks: Marks): string {
    for (const [group, name] of this.#syntax.groups.entries()) {
      const [start, end] = [marks[2 * group], marks[2 * group + 1]];
      const isMeant = name === to || group + 1 === to;
      if (isMeant && start !== undefined && end !== undefined) return this.#text.slice(start, end);
    }
    return "";
  }
}

function isSame(text: string, wanted: string, flags: string): boolean {
  if (!flags.includes("i")) return text === wanted;
  return new RegExp(`^${wanted.replace(/[$(-+./?[-^{-}]/g, "\\$&")}$`, "iu").test(text);
}
