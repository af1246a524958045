import { extname } from "node:path";
import { Worker } from "node:worker_threads";
import { Crash } from "../../../gateway/engine/database.ts";
import type { EngineFile, QueryOptions } from "../../../model/engine.ts";
import type { Bytes } from "../../../model/plan.ts";
import { type Code, messageOf, Problem } from "../../../model/problem.ts";

/** What changes the data. */
export type Change = { kind: "load"; file: EngineFile } | { kind: "update"; text: string; base: string };

export type Task =
  | Change
  | { kind: "query"; text: string; options: QueryOptions }
  | { kind: "check"; text: string; base: string }
  | { kind: "clear" | "dump" };

/** After a `crash`, the thread's database is empty. */
export interface Outcome {
  bytes?: Bytes;
  refusal?: { code: Code; detail: string };
  crash?: string;
}

/** In bytes. */
export interface ThreadLimits {
  memory: number;
  result: number;
}

/** TypeScript in a checkout, JavaScript once installed. */
const WORKER = new URL(`./worker${extname(import.meta.url)}`, import.meta.url);

/** A new thread must load all the data, so work that nobody waits for gets this long to end by itself. */
const GRACE = 250;

/** A thread with a database of its own. It takes one task at a time, and keeps no process alive between them. */
export class EngineThread {
  /** The changes that its database is made of: the first `length` of a journal. Absent if that is not known. */
  holds?: { journal: Change[]; length: number };
  isLoading = false;
  hasEnded = false;
  readonly #worker: Worker;
  #settle?: (outcome: Outcome) => void;

  constructor(limits: ThreadLimits) {
    const ended = (crash: string): void => {
      this.hasEnded = true;
      this.#settle?.({ crash });
    };
    // The process's own options may be ones that a thread cannot have, such as --input-type.
    this.#worker = new Worker(WORKER, { workerData: limits, execArgv: [] })
      .on("message", (outcome) => this.#settle?.(outcome))
      .on("error", (error) => ended(messageOf(error)))
      .on("exit", () => ended("it was stopped"));
    this.#worker.unref();
  }

  async run(task: Task, signal?: AbortSignal): Promise<Bytes | undefined> {
    signal?.throwIfAborted();
    if (this.hasEnded) throw new Crash("it was stopped");
    let timer: NodeJS.Timeout | undefined;
    const abandon = (): void => {
      timer = setTimeout(() => this.stop(), GRACE);
    };
    signal?.addEventListener("abort", abandon);
    this.#worker.ref();
    const { bytes, refusal, crash } = await new Promise<Outcome>((resolve) => {
      this.#settle = resolve;
      this.#worker.postMessage(task);
    });
    this.#worker.unref();
    signal?.removeEventListener("abort", abandon);
    clearTimeout(timer);

    if (refusal) throw new Problem(refusal.code, refusal.detail);
    if (crash === undefined) return bytes;
    this.holds = undefined;
    throw new Crash(crash);
  }

  stop(): void {
    this.hasEnded = true;
    void this.#worker.terminate();
  }
}
