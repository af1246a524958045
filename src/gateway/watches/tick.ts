// A watch's turn: look, record what changed, and act on what is recorded. A change is recorded before any of its
// actions begins, so whichever instance has the next turn finishes what one that died had left.
import { sha256Hex } from "../../model/encoding.ts";
import type { Watch } from "../../model/manifest.ts";
import { Problem } from "../../model/problem.ts";
import type { Services } from "../execution/services.ts";
import { deliverStep, inDoubt } from "../hooks/deliver.ts";
import { notification } from "../hooks/notify.ts";
import { stepsOf } from "../hooks/steps.ts";
import { causeOf, timestamp } from "../telemetry/log.ts";
import type { Requester } from "../upstream/demand.ts";
import { look, type Sight } from "./look.ts";
import { mountsOf } from "./mounts.ts";
import { type Change, type Trouble, WatchRecord, type WatchState } from "./record.ts";

/** A call from a timer or a schedule. */
export interface Tick {
  /** When it was scheduled for. */
  time: number;
  /** How often it comes. */
  period: number;
  /** Gives up the look. Actions that have begun are seen through. */
  signal?: AbortSignal;
}

/** What a receiver that stays away can make the record hold. Beyond that, the oldest is given up. */
const MOST_PENDING = 100;

/** Never rejects: a failure goes to the log, and to /status if the store takes it. */
export async function tick(watch: Watch, { time, period, signal }: Tick, services: Services): Promise<void> {
  const turn = new Turn(watch, services, signal);
  // Half a period early will do, or a tick that is a moment early would put each look off by a whole one.
  const isDue = ({ lastTick = -Infinity }: WatchState): boolean =>
    watch.every <= period || Math.abs(time - lastTick) >= watch.every - period / 2;
  await turn.take(time, isDue).catch((error) => turn.report(error));
}

class Turn {
  readonly #watch: Watch;
  readonly #services: Services;
  readonly #record: WatchRecord;
  readonly #requester: Requester;
  readonly #signal?: AbortSignal;

  constructor(watch: Watch, services: Services, signal?: AbortSignal) {
    this.#signal = signal;
    this.#watch = watch;
    this.#services = services;
    this.#record = new WatchRecord(services.deliveries, watch);
    this.#requester = { caller: `(watch ${watch.name})`, member: "" };
  }

  async take(lastTick: number, isDue: (state: WatchState) => boolean): Promise<void> {
    const begun = await this.#record.update((state) =>
      isDue(state) ? { ...state, lastTick, lastLook: Date.now() } : undefined,
    );
    if (!begun) return;
    const { series, pending } = await this.#look(begun);
    // A receiver that keeps failing for one change must not hold up the purge for the next.
    for (const change of pending) await this.#act(change, series);
  }

  report(error: unknown): Trouble {
    const { name, dataset } = this.#watch;
    const trouble: Trouble =
      error instanceof Problem
        ? { code: error.code, detail: error.message }
        : { code: "internal", detail: "The gateway failed. Its log says why." };
    this.#services.platform.log({
      time: timestamp(),
      task: "watch",
      watch: name,
      dataset,
      ...trouble,
      ...causeOf(error),
    });
    return trouble;
  }

  async #look(begun: WatchState): Promise<WatchState> {
    let sight: Sight;
    try {
      sight = await look(this.#watch, this.#services, { ...this.#requester, signal: this.#signal });
    } catch (error) {
      if (this.#signal?.aborted) return { ...begun, pending: [] };
      const problem = this.report(error);
      return this.#record.update((state) => ({ ...state, problem }));
    }
    if (!begun.problem && isSame(begun.seen, sight)) return begun;

    let isNews = false;
    const state = await this.#record.update((newest) => {
      // Another look has recorded something since this one began. What this one saw may be the older of the two.
      const isOvertaken = newest.changes !== begun.changes || !isSame(newest.seen, begun.seen);
      const next = isOvertaken ? newest : withSight(newest, sight);
      isNews = next.changes > newest.changes;
      return { ...next, problem: undefined };
    });
    const { name, dataset } = this.#watch;
    if (isNews)
      this.#services.platform.log({
        time: timestamp(),
        task: "watch",
        watch: name,
        dataset,
        change: state.changes,
        version: sight.version,
      });
    return state;
  }

  /** Does the actions in order, and stops at the first that fails. */
  async #act({ number, time, version, settled: earlier }: Change, series: string): Promise<void> {
    const { name, dataset, actions } = this.#watch;
    const event = notification({ watch: name, dataset, version }, time);
    const ids = { id: `watch/${name} ${series} ${number}` };
    const settled = [...earlier];
    let problem: Trouble | undefined;
    let doubt: Trouble | undefined;
    try {
      const bases = actions.some(({ kind }) => kind === "warm") ? await mountsOf(this.#services) : [];
      for (const step of stepsOf(actions, { event, readPayload: () => event, bases }, this.#services)) {
        const identity = (await sha256Hex(step.identity)).slice(0, 12);
        if (settled.includes(identity)) continue;
        const outcome = await deliverStep(step, ids, this.#services, this.#requester);
        if (outcome === "unknown") doubt = this.report(inDoubt([step.target]));
        settled.push(identity);
      }
    } catch (error) {
      problem = this.report(error);
    }
    await this.#record.update((state) => ({
      ...state,
      doubt: doubt ?? state.doubt,
      pending: state.pending.flatMap((change) => {
        if (change.number !== number) return change;
        return problem ? { ...change, problem, settled: [...new Set([...change.settled, ...settled])] } : [];
      }),
    }));
  }
}

function isSame(one: WatchState["seen"], other: WatchState["seen"]): boolean {
  return one?.subject === other?.subject && one?.answer === other?.answer;
}

/** The first look at a subject only records. */
function withSight(state: WatchState, { subject, answer, version }: Sight): WatchState {
  const seen = { subject, answer };
  if (state.seen?.subject !== subject || state.seen.answer === answer) return { ...state, seen };
  const change: Change = { number: state.changes + 1, time: Date.now(), version, settled: [] };
  const pending = [...state.pending, change].slice(-MOST_PENDING);
  return { ...state, seen, changes: change.number, lastChange: change.time, pending, doubt: undefined };
}
