import { LRUCache } from "lru-cache";
import { Breaker } from "../resilience/breaker.ts";
import { keyOf, type Party } from "../resilience/party.ts";
import { type Failure, upstreamStatusOf } from "./failure.ts";

const FAILURES_TOLERATED = 10;
/** How many of one party's failures count against those beside it. One alone can thus open no breaker but its own. */
const FAILURES_SHARED = FAILURES_TOLERATED / 2;
const BREAKERS_KEPT = 20_000;
/** For how long after a failure a party has no claim to be tried out of turn. */
const SUSPECT = 5000;
const BETWEEN_EXCEPTIONS = 1000;

/** The failures in a row of one member, of one caller's members, or of all callers. */
interface Streak {
  breaker: Breaker;
  failedAt: number;
  nextExceptionAt: number;
}

/**
 * The circuit breakers of one upstream: for each member, above those for each caller, and above those for all.
 * Each `topic`, such as a stored query, has the same again, for the failures that its own text may cause.
 */
export class Breakers {
  /** Only those that are failing. */
  readonly #streaks = new LRUCache<string, Streak>({ maxSize: BREAKERS_KEPT, sizeCalculation: () => 1 });

  /** How many are holding calls back now. */
  get open(): number {
    return [...this.#streaks.values()].filter(({ breaker }) => breaker.wait > 0).length;
  }

  isTripped(party: Party, topic: string): boolean {
    return this.#tripped(party, topic).length > 0;
  }

  /** 0 if a call may go now, else the milliseconds until one may. */
  wait(party: Party, topic: string): number {
    const waits = this.#tripped(party, topic).map(({ streak, mayBeExcepted }) => {
      const untilException = streak.nextExceptionAt - Date.now();
      // An exception takes the place of the next trial, so that there is still one call a second.
      return mayBeExcepted ? untilException : Math.max(streak.breaker.wait, untilException + BETWEEN_EXCEPTIONS);
    });
    return Math.max(0, ...waits);
  }

  /** Counts a call that `wait` has let go as the trial of each tripped breaker. */
  pass(party: Party, topic: string): void {
    for (const { streak, mayBeExcepted } of this.#tripped(party, topic)) {
      if (mayBeExcepted) streak.nextExceptionAt = Date.now() + BETWEEN_EXCEPTIONS;
      streak.breaker.pass();
    }
  }

  succeeded(party: Party, topic: string): void {
    if (this.#streaks.size === 0) return;
    for (const key of [...keysOf(party), ...keysOf(party, topic)]) this.#streaks.delete(key);
  }

  failed(party: Party, topic: string, failure: Failure): void {
    let counts = true;
    for (const key of mayBeTheQuerys(failure) ? keysOf(party, topic) : keysOf(party)) {
      const streak = this.#streaks.get(key) ?? { breaker: new Breaker(FAILURES_TOLERATED), nextExceptionAt: 0 };
      this.#streaks.set(key, Object.assign(streak, { failedAt: Date.now() }));
      if (counts || streak.breaker.tripped) streak.breaker.failed(failure.circumstances.retryAfter);
      counts &&= streak.breaker.failures <= FAILURES_SHARED;
    }
  }

  /**
   * A shared breaker makes an exception for a party that has not failed lately. Otherwise those who cause the failures
   * could take every trial, and keep it open for the rest.
   */
  #tripped(party: Party, topic: string): { streak: Streak; mayBeExcepted: boolean }[] {
    if (this.#streaks.size === 0) return [];
    return [keysOf(party), keysOf(party, topic)].flatMap((keys) => {
      const streaks = keys.map((key) => this.#streaks.get(key));
      return streaks.flatMap((streak, level) => {
        const mayBeExcepted = level > 0 && Date.now() >= (streaks[level - 1]?.failedAt ?? 0) + SUSPECT;
        return streak?.breaker.tripped ? { streak, mayBeExcepted } : [];
      });
    });
  }
}

/** From the narrowest breaker to the widest. Without a topic, they are those of the upstream as a whole. */
function keysOf(party: Party, topic?: string): string[] {
  const scope = topic === undefined ? "" : `topic ${topic}`;
  return [`${scope}\n${keyOf(party)}`, `${scope}\n${party.caller}`, scope];
}

/** A sound store gives these for a query that is too heavy, or that it cannot evaluate. */
function mayBeTheQuerys(failure: Failure): boolean {
  const status = upstreamStatusOf(failure);
  return failure.code === "upstream-timeout" || status === 500 || status === 504;
}
