import { constants } from "node:buffer";
import { processMemory } from "../../process-memory.ts";
import { EngineThread, type ThreadLimits } from "./thread.ts";

const MOST_THREADS = 4;
/** Each thread holds all the data, so another starts only when work is held up for this long. */
const PATIENCE = 300;
const SPARE_FOR = 30_000;

const { memory, buffers } = processMemory();
/** A string may take two bytes for each character. */
const LIMITS: ThreadLimits = { memory: buffers, result: Math.min(memory / 2, constants.MAX_STRING_LENGTH) };

/** The threads of one database: one as a rule, and more while slow work would hold up the rest. */
export class ThreadPool {
  /** The most recently used comes last. */
  #idle: { thread: EngineThread; expiry: NodeJS.Timeout }[] = [];
  readonly #waiting: ((thread: EngineThread) => void)[] = [];
  readonly #busy = new Set<EngineThread>();
  #watch?: NodeJS.Timeout;

  async use<T>(work: (thread: EngineThread) => Promise<T>): Promise<T> {
    const thread = await new Promise<EngineThread>((resolve) => {
      this.#waiting.push(resolve);
      this.#handOut(this.#busy.size === 0);
    });
    try {
      return await work(thread);
    } finally {
      this.#busy.delete(thread);
      this.#idle.push({ thread, expiry: setTimeout(() => this.#retire(thread), SPARE_FOR).unref() });
      this.#handOut(this.#busy.size === 0);
    }
  }

  stop(): void {
    for (const { thread } of this.#idle) thread.stop();
  }

  #handOut(mayStart: boolean): void {
    this.#idle = this.#idle.filter(({ thread }) => !thread.hasEnded);
    if (this.#waiting.length > 0 && (this.#idle.length > 0 || mayStart)) {
      const { thread = new EngineThread(LIMITS), expiry } = this.#idle.pop() ?? {};
      clearTimeout(expiry);
      clearTimeout(this.#watch);
      this.#watch = undefined;
      this.#busy.add(thread);
      this.#waiting.shift()?.(thread);
    }
    if (this.#waiting.length === 0) return;
    this.#watch ??= setTimeout(() => {
      this.#watch = undefined;
      // A thread that is still loading is not held up, and another would only slow it down.
      this.#handOut(this.#busy.size < MOST_THREADS && ![...this.#busy].some(({ isLoading }) => isLoading));
    }, PATIENCE);
  }

  #retire(thread: EngineThread): void {
    if (this.#idle.filter((other) => !other.thread.hasEnded).length > 1) thread.stop();
  }
}
