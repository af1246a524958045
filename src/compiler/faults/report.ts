import { dirname, isAbsolute, join, resolve } from "node:path";
import type { Fault } from "../../files/fault.ts";
import { FaultyFile } from "../../files/text-file.ts";
import { excerpt, messageOf } from "../../model/problem.ts";
import type { Path, YamlSource } from "./yaml-source.ts";

/** What loading a project has found so far. */
export interface Findings {
  faults: Fault[];
  notes: Fault[];
  watched: Set<string>;
}

/** A path as a config gives it, made fit to open. It may have been written on Windows. */
export function pathFrom(configPath: string, written: string): string {
  const path = written.replaceAll("\\", "/");
  return isAbsolute(path) ? path : join(dirname(configPath), path);
}

/** A place in the config, about which things can be reported. Loading goes on, so that all faults come out at once. */
export class Report {
  readonly findings: Findings;
  readonly #source: YamlSource;
  readonly #path: Path;

  constructor(source: YamlSource, findings: Findings, path: Path = []) {
    this.findings = findings;
    this.#source = source;
    this.#path = path;
  }

  /** As in `hooks.published.actions[0]`. */
  get name(): string {
    const steps = this.#path.map((step) => (typeof step === "number" ? `[${step}]` : `.${excerpt(String(step))}`));
    return steps.join("").slice(1) || "The config";
  }

  at(...steps: Path): Report {
    return new Report(this.#source, this.findings, [...this.#path, ...steps]);
  }

  /** Reports a message as it is. */
  state(message: string, part: "key" | "value"): undefined {
    this.findings.faults.push({ ...this.#source.locate(this.#path, part), message });
  }

  fault(message: string, part: "key" | "value" = "value"): undefined {
    this.state(`${this.name}: ${message}`, part);
  }

  note(message: string): void {
    this.findings.notes.push({ ...this.#source.locate(this.#path, "value"), message: `${this.name}: ${message}` });
  }

  fileOf(written: string): string {
    return pathFrom(this.#source.locate([], "key").file, written);
  }

  /** Reads a file or folder that this place leads to, and has it watched. Gives `undefined` if that fails. */
  async read<Content>(path: string, reader: (path: string) => Promise<Content>): Promise<Content | undefined> {
    this.findings.watched.add(resolve(path));
    try {
      return await reader(path);
    } catch (error) {
      if (error instanceof FaultyFile) this.findings.faults.push(error.fault);
      else this.fault(messageOf(error));
      return undefined;
    }
  }
}
