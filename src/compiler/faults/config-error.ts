import { describeFault, type Fault } from "../../files/fault.ts";

/** All that is wrong with a project. Its message has one line for each fault. */
export class ConfigError extends Error {
  readonly faults: Fault[];
  /** The files and folders in which a change may put it right. */
  readonly watched: string[];

  constructor(faults: Fault[], watched: string[]) {
    super(faults.map(describeFault).join("\n"));
    this.faults = faults;
    this.watched = watched;
  }
}
