import { tokenise } from "../../../gateway/engine/tokens.ts";
import type { EngineFile, Queryable, QueryOptions } from "../../../model/engine.ts";
import type { Bytes } from "../../../model/plan.ts";
import { ThreadPool } from "./pool.ts";
import type { Change, EngineThread } from "./thread.ts";

/** With these, an update may come out otherwise when it is done again. */
const UNREPEATABLE = new Set([
  "NOW",
  "RAND",
  "UUID",
  "STRUUID",
  "LIMIT",
  "OFFSET",
  "REDUCED",
  "SAMPLE",
  "GROUP_CONCAT",
]);
const CHANGES_BETWEEN_DUMPS = 200;

/** A gateway that is reloaded drops its databases without a word. */
const dropped = new FinalizationRegistry<ThreadPool>((pool) => pool.stop());

/**
 * A database whose work is done off the main thread, where it can be stopped. The data itself is a journal of changes
 * that is kept here, so a thread that crashes or is stopped takes nothing with it.
 */
export class ThreadedDatabase implements Queryable {
  readonly #pool = new ThreadPool();
  #journal: Change[];

  constructor(files: EngineFile[] = []) {
    this.#journal = files.map((file) => ({ kind: "load", file }));
    dropped.register(this, this.#pool);
  }

  /** Makes a change that is sure to succeed, for all that is asked after it. */
  record(change: Change): void {
    this.#journal.push(change);
  }

  query(text: string, options: QueryOptions, signal?: AbortSignal): Promise<Bytes> {
    return this.#pool.use(async (thread) => {
      await this.#catchUp(thread, signal);
      return (await thread.run({ kind: "query", text, options }, signal)) as Bytes;
    });
  }

  /** Throws if the text is not a valid update. */
  async checkUpdate(text: string, base: string, signal?: AbortSignal): Promise<void> {
    await this.#pool.use((thread) => thread.run({ kind: "check", text, base }, signal));
  }

  /** Carries out all of an update's operations, or none. */
  update(text: string, base: string, signal?: AbortSignal): Promise<void> {
    const change: Change = { kind: "update", text, base };
    const isRepeatable = !tokenise(text, base).some(({ word }) => UNREPEATABLE.has(word));
    return this.#pool.use(async (thread) => {
      for (;;) {
        const { journal, length } = await this.#catchUp(thread, signal);
        await thread.run(change, signal);
        thread.holds = undefined;
        const dump = isRepeatable && length < CHANGES_BETWEEN_DUMPS ? undefined : await thread.run({ kind: "dump" });
        // Another change came first, so this one starts again from there.
        if (this.#journal !== journal || journal.length > length) continue;

        if (dump) this.#journal = [{ kind: "load", file: { content: dump, mediaType: "application/n-quads", base } }];
        else journal.push(change);
        thread.holds = { journal: this.#journal, length: this.#journal.length };
        return;
      }
    });
  }

  /** Loading is never stopped half way: it is for all who come after, too. */
  async #catchUp(thread: EngineThread, signal?: AbortSignal): Promise<{ journal: Change[]; length: number }> {
    signal?.throwIfAborted();
    const journal = this.#journal;
    const { length } = journal;
    const held = thread.holds?.journal === journal ? thread.holds.length : 0;
    thread.holds = undefined;
    thread.isLoading = true;
    try {
      if (held === 0) await thread.run({ kind: "clear" });
      for (const change of journal.slice(held, length)) await thread.run(change);
    } finally {
      thread.isLoading = false;
    }
    thread.holds = { journal, length };
    return thread.holds;
  }
}
