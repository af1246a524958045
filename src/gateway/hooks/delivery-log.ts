import type { DeliveryStore } from "../../model/platform.ts";
import { Problem } from "../../model/problem.ts";
import { sleep } from "../../model/timers.ts";
import { required } from "../cache/store-breaker.ts";

/**
 * How far one action of one delivery got.
 *
 * | state    | the action                                         |
 * |----------|----------------------------------------------------|
 * | running  | is claimed by an instance, until the record's time |
 * | done     | is done                                            |
 * | unpurged | is a write that was made, but whose purge failed   |
 * | unknown  | may or may not have happened                       |
 */
export type State = "running" | "done" | "unpurged" | "unknown";

const FORMAT = 1;
const REMEMBERED = 7 * 24 * 60 * 60_000;
/** Short of the ten seconds after which GitHub gives up. */
const PATIENCE = 8000;
const BETWEEN_LOOKS = 200;

/** The record of one action of one delivery. Every method rejects with `store-unavailable`. */
export class DeliveryLog {
  readonly #store: DeliveryStore;
  readonly #key: string;

  constructor(store: DeliveryStore, key: string) {
    this.#store = store;
    this.#key = key;
  }

  /**
   * Gives `undefined` if the action is ours to do within `duration`, and else how it ended for another.
   * If we die, an action that is `repeatable` is free again after that time, and any other is `unknown`.
   */
  async claim(duration: number, repeatable: boolean): Promise<State | undefined> {
    for (const giveUpAt = Date.now() + PATIENCE; Date.now() < giveUpAt; await sleep(BETWEEN_LOOKS)) {
      const record = recordOf("running", Date.now() + duration);
      const held = await required("recording the delivery", () =>
        this.#store.claim(this.#key, record, repeatable ? duration : REMEMBERED),
      );
      const state = held === undefined ? undefined : stateOf(held);
      if (state !== "running") return state;
    }
    throw new Problem("upstream-busy", "An earlier copy of this delivery is still being worked on. Deliver it again.", {
      headers: { "retry-after": "10" },
    });
  }

  settle(state: State): Promise<void> {
    return required("recording the delivery", () => this.#store.put(this.#key, recordOf(state), REMEMBERED));
  }

  release(): Promise<void> {
    return required("recording the delivery", () => this.#store.release(this.#key));
  }
}

function recordOf(state: State, until?: number): string {
  return JSON.stringify({ format: FORMAT, state, until });
}

function stateOf(record: string): State {
  try {
    const { format, state, until } = JSON.parse(record);
    if (format !== FORMAT) return "unknown";
    if (state === "running") return Date.now() < until ? state : "unknown";
    return state === "done" || state === "unpurged" ? state : "unknown";
  } catch {
    return "unknown";
  }
}
