// What instances agree on about one watch.
//
// The store cannot compare and swap, but a claim is atomic. So each revision of the state has a key of its own, and
// whoever claims the next one has made it. A claim that fails gives that revision to go on from. The watch's own key
// holds a copy of a recent revision, which is where a reader starts.
import type { Watch } from "../../model/manifest.ts";
import type { DeliveryStore } from "../../model/platform.ts";
import { type Code, Problem } from "../../model/problem.ts";
import { required } from "../cache/store-breaker.ts";

export interface Trouble {
  code: Code;
  detail: string;
}

/** A change whose actions are not all done. */
export interface Change {
  /** Changes count from 1. */
  number: number;
  time: number;
  version?: string;
  /** Digests of the actions that need no further try. They outlast the records of the actions themselves. */
  settled: string[];
  problem?: Trouble;
}

/** Times are milliseconds since 1970. */
export interface WatchState {
  format: typeof FORMAT;
  /** Random, so that a watch whose record was lost gives no change an id that a receiver has seen. */
  series: string;
  revision: number;
  /** When the last look was scheduled for, and when it began. */
  lastTick?: number;
  lastLook?: number;
  lastChange?: number;
  /** Digests of what is watched, and of its last answer. */
  seen?: { subject: string; answer: string };
  changes: number;
  pending: Change[];
  /** Why the last look failed. */
  problem?: Trouble;
  /** An update for the last change that may or may not have been made. */
  doubt?: Trouble;
}

const FORMAT = 1;
const DAY = 86_400_000;
const KEPT = 365 * DAY;
/** A revision is needed only until the copy has passed it, which the next look sees to. */
const LOOKS_KEPT = 1000;

/** Every method rejects with `store-unavailable`. */
export class WatchRecord {
  readonly #store: DeliveryStore;
  readonly #key: string;
  readonly #lifetime: number;

  constructor(store: DeliveryStore, { name, every }: Watch) {
    this.#store = store;
    this.#key = `watch/${name}`;
    this.#lifetime = Math.min(LOOKS_KEPT * every, 30 * DAY);
  }

  /** A recent state, which need not be the newest. */
  async read(): Promise<WatchState> {
    const blank: WatchState = { format: FORMAT, series: crypto.randomUUID(), revision: 0, changes: 0, pending: [] };
    const held = await this.#claim(this.#key, blank, KEPT);
    if (held === undefined) return blank;
    return stateIn(held) ?? this.#copy(blank);
  }

  /**
   * Applies `change` to the newest state, atomically, and gives the state that follows. `change` may run several times.
   * If it gives `undefined`, so does this.
   */
  async update<Next extends WatchState | undefined>(change: (state: WatchState) => Next): Promise<Next> {
    let state = await this.read();
    for (;;) {
      const changed = change(state);
      if (!changed) return changed;
      const revision = state.revision + 1;
      const next = { ...changed, revision };
      const held = await this.#claim(`${this.#key}/${state.series}/${revision}`, next, this.#lifetime);
      if (held === undefined) return this.#copy(next);
      state = stateIn(held) ?? { ...state, revision };
    }
  }

  #claim(key: string, state: WatchState, lifetime: number): Promise<string | undefined> {
    return required("recording a watch", () => this.#store.claim(key, JSON.stringify(state), lifetime));
  }

  async #copy<State extends WatchState>(state: State): Promise<State> {
    await required("recording a watch", () => this.#store.put(this.#key, JSON.stringify(state), KEPT));
    return state;
  }
}

/** Gives `undefined` for a damaged record. One from a later release is left for that release to read. */
function stateIn(record: string): WatchState | undefined {
  let state: Partial<WatchState> | null;
  try {
    state = JSON.parse(record);
  } catch {
    return undefined;
  }
  if (Number(state?.format) > FORMAT) {
    throw new Problem(
      "store-unavailable",
      "A later release wrote this watch's record. Deploy that, or rename the watch.",
    );
  }
  const isWhole = state?.format === FORMAT && Number.isInteger(state.revision) && Array.isArray(state.pending);
  return isWhole ? (state as WatchState) : undefined;
}
