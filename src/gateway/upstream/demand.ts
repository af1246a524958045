// On whose behalf an upstream is called.
import type { LogLine } from "../../model/platform.ts";
import { keyOf, type Party } from "../resilience/party.ts";

/** One request, or one piece of background work, that wants something of an upstream. */
export interface Requester extends Party {
  /** The request's id, which the upstream is told. */
  id?: string;
  /** The request's line in the log, which learns how it went. */
  line?: LogLine;
  /** Aborts when nobody waits for the answer any more. */
  signal?: AbortSignal;
}

/** The gateway itself, for work that no caller can be named for. */
export const BACKGROUND: Requester = { caller: "(background)", member: "" };

/** For work that a request starts and does not wait for. */
export function detached({ caller, member, id }: Requester): Requester {
  return { caller, member, id };
}

/** What a call does about its demand. Either may run in another request, so they touch plain values only. */
interface Listener {
  joined(party: Party): void;
  left(): void;
}

/** All who want the answer to one call. Equal reads share one, so that each has its own claim to a turn. */
export class Demand {
  /** That of the first request, which also finds the others' call in the upstream's log. */
  readonly id?: string;
  /** Whether a call that has been sent is finished even if all have left: a write, or a read for the cache. */
  readonly outlivesRequesters: boolean;
  /** False once the call is over or given up. Whoever comes then needs a new one. */
  isOpen = true;
  listener?: Listener;
  /** Runs when the call has its turn. */
  onTurn?: () => void;
  readonly #parties = new Map<string, Party>();
  readonly #lines: LogLine[] = [];
  #waiting = 0;

  constructor(first: Requester, { outlivesRequesters = false } = {}) {
    this.id = first.id;
    this.outlivesRequesters = outlivesRequesters;
    this.join(first);
  }

  /** In the order in which they came. There is at least one. */
  get parties(): Party[] {
    return [...this.#parties.values()];
  }

  get isDeserted(): boolean {
    return this.#waiting === 0;
  }

  join({ caller, member, line, signal }: Requester): void {
    const party = { caller, member };
    if (!this.#parties.has(keyOf(party))) {
      this.#parties.set(keyOf(party), party);
      this.listener?.joined(party);
    }
    if (line) this.#lines.push(line);
    if (signal?.aborted) return;
    this.#waiting++;
    signal?.addEventListener("abort", () => this.#leave(), { once: true });
  }

  noteRetry(): void {
    for (const line of this.#lines) line.retries = Number(line.retries ?? 0) + 1;
  }

  #leave(): void {
    this.#waiting--;
    this.listener?.left();
  }
}
