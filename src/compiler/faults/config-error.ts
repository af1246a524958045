import { describeFault, describeFaults, type Fault } from "../../files/fault.ts";

const MOST_PLACES = 3;

/** All that is wrong with a project. Its message has one line for each fault. */
export class ConfigError extends Error {
  readonly faults: Fault[];
  /** The files and folders in which a change may put it right. */
  readonly watched: string[];
  /** For a person to act on: equal faults together, and then any config to paste. */
  readonly report: string;

  constructor(faults: Fault[], watched: string[], advice: string[] = []) {
    super(faults.map(describeFault).join("\n"));
    this.faults = faults;
    this.watched = watched;
    this.report = [describeFaults(faults, MOST_PLACES), ...advice].join("\n\n");
  }
}
