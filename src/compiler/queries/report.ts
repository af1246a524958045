import type { Fault } from "../../files/fault.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import type { Place } from "../../model/token.ts";
import { placeOf, START } from "../../sparql/tokens.ts";

/** What is wrong with one query file, and what is worth knowing about it. */
export class QueryReport {
  readonly faults: Fault[] = [];
  readonly notes: Fault[] = [];
  readonly #file: string;

  constructor(file: string) {
    this.#file = file;
  }

  fault({ line, column }: Place, message: string): undefined {
    this.faults.push({ file: this.#file, line, column, message });
  }

  undeclared({ line, column }: Place, prefix: string): void {
    const message = `The prefix "${excerpt(prefix)}:" is not declared.`;
    this.faults.push({ file: this.#file, line, column, message, prefix });
  }

  note({ line, column }: Place, message: string): undefined {
    this.notes.push({ file: this.#file, line, column, message });
  }

  /** Does the work, and makes a fault of a problem that it throws. `place` serves if the problem has none. */
  attempt<Outcome>(work: () => Outcome, place = START): Outcome | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const message = error.message.replace(/^Line \d+, column \d+: (.)/, (_, first: string) => first.toUpperCase());
      return this.fault(placeOf(error) ?? place, message);
    }
  }
}
