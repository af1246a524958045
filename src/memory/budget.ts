// The one account of what all requests hold in memory together.
import type { Capacity } from "../model/platform.ts";
import { Problem } from "../model/problem.ts";
import { sleep } from "../model/timers.ts";

/** A request that holds less than this stays out of the account: its connection takes as much. */
const UNCOUNTED = 32_768;
/**
 * A lease grows only while this part of its own size, and of its caller's, stays free. So whoever holds most waits
 * first, and there is always room for a smaller request and for another caller.
 */
const MARGIN = 1 / 16;

/**
 * Work that all grows at once fills the memory with nothing finished. So once this part is in use, work that is not
 * small waits for older work, but only while that is moving and only for a while: a slow client holds nobody up.
 */
const CROWDED = 1 / 4;
const SMALL = 262_144;
const MOVING_WITHIN = 150;
const LONGEST_COURTESY = 15_000;

const LONGEST_TURN = 20;
const POLL = 20;
const LONGEST_WAIT = 25_000;
const HEARTBEAT = 1000;
const ABANDONED_AFTER = 10 * HEARTBEAT;

/** What is being held, which decides the problem when it could never fit. */
type Subject = "request" | "result";

interface Holding {
  caller: string;
  bytes: number;
  /** While it waits: how much more it needs. */
  wanted?: number;
  /** How long it has waited in all. */
  waited: number;
  /** When it last asked to go on. */
  movedAt: number;
  beatAt: number;
}

/**
 * On Workers, a request whose client has gone never runs again, and one request cannot wake another. So a lease shows a
 * heartbeat and lapses without it, and those who wait look for themselves.
 */
export class MemoryBudget {
  static readonly #byCapacity = new WeakMap<Capacity, MemoryBudget>();

  readonly size: number;
  /** What a byte in a buffer counts for. Where buffers lie outside the heap, there is more room for them. */
  readonly bufferWeight: number;
  /** The oldest comes first. */
  readonly #holdings = new Map<Holding, number>();
  readonly #byCaller = new Map<string, number>();
  #used = 0;
  #sweptAt = 0;

  /** Gateways that run on one platform share its memory, and so its budget. */
  static of(capacity: Capacity): MemoryBudget {
    const budget = MemoryBudget.#byCapacity.get(capacity) ?? new MemoryBudget(capacity);
    MemoryBudget.#byCapacity.set(capacity, budget);
    return budget;
  }

  constructor({ memory = Infinity, buffers }: Pick<Capacity, "memory" | "buffers">) {
    this.size = memory;
    this.bufferWeight = buffers && buffers > memory ? memory / buffers : 1;
  }

  /** The most that one lease may hold. */
  get largest(): number {
    return Math.floor(this.size / (1 + 2 * MARGIN));
  }

  lease(subject: Subject, caller = ""): Lease {
    return new Lease(this, subject, caller);
  }

  /** Enters what a holding now counts for. With no bytes, it leaves the account. */
  record(holding: Holding, bytes: number): void {
    const change = bytes - (this.#holdings.get(holding) ?? 0);
    this.#used += change;
    const ofCaller = (this.#byCaller.get(holding.caller) ?? 0) + change;
    if (ofCaller > 0) this.#byCaller.set(holding.caller, ofCaller);
    else this.#byCaller.delete(holding.caller);
    if (bytes > 0) this.#holdings.set(holding, bytes);
    else this.#holdings.delete(holding);
  }

  isOverdrawn(): boolean {
    if (this.#used > this.size) this.#sweep();
    return this.#used > this.size;
  }

  mayGrow(holding: Holding, more: number): boolean {
    if (this.#used > this.size * CROWDED || !this.#fits(holding, more)) this.#sweep();
    return this.#fits(holding, more) && !this.#isBehindOlder(holding, more);
  }

  /** When all large work waits for more, none would ever get it. The youngest then gives way. */
  mustGiveWay(holding: Holding): boolean {
    let youngest: Holding | undefined;
    let waiting = 0;
    for (const other of this.#holdings.keys()) {
      if (other.wanted !== undefined && !this.mayGrow(other, other.wanted)) {
        youngest = other;
        waiting++;
      } else if (other.bytes + (other.wanted ?? 0) > SMALL) return false;
    }
    return youngest === holding && waiting > 1;
  }

  #fits(holding: Holding, more: number): boolean {
    const growth = holding.bytes + more - (this.#holdings.get(holding) ?? 0);
    const ofCaller = (this.#byCaller.get(holding.caller) ?? 0) + growth;
    return this.#used + growth + (holding.bytes + more + ofCaller) * MARGIN <= this.size;
  }

  #isBehindOlder(holding: Holding, more: number): boolean {
    const isExempt = holding.bytes + more <= SMALL || holding.waited >= LONGEST_COURTESY;
    if (isExempt || this.#used + more <= this.size * CROWDED) return false;
    const lately = Date.now() - MOVING_WITHIN;
    for (const older of this.#holdings.keys()) {
      if (older === holding) break;
      if (older.bytes + (older.wanted ?? 0) > SMALL && older.movedAt > lately) return true;
    }
    return false;
  }

  #sweep(): void {
    const now = Date.now();
    if (Math.abs(now - this.#sweptAt) < HEARTBEAT) return;
    this.#sweptAt = now;
    for (const holding of this.#holdings.keys()) if (now - holding.beatAt > ABANDONED_AFTER) this.record(holding, 0);
  }
}

/** One piece of work's share of the budget, in estimated bytes of heap. Whoever opens it must close it. */
export class Lease {
  /** What to do instead, when the work could never fit. */
  advice: string;
  readonly #budget: MemoryBudget;
  readonly #subject: Subject;
  readonly #holding: Holding;
  #recorded = 0;
  #closed = false;
  #heart?: ReturnType<typeof setInterval>;
  #turnBegan = performance.now();

  constructor(budget: MemoryBudget, subject: Subject, caller: string) {
    this.#budget = budget;
    this.#subject = subject;
    this.#holding = { caller, bytes: 0, waited: 0, movedAt: 0, beatAt: 0 };
    this.advice = subject === "request" ? "Send it in parts." : "Ask for less, or in pages.";
  }

  /** Whose share it counts towards. It cannot change once something is counted. */
  set caller(caller: string) {
    if (this.#recorded === 0) this.#holding.caller = caller;
  }

  /** How much more it could hold if it had the instance to itself. */
  get room(): number {
    return this.#budget.largest - this.#holding.bytes;
  }

  /** What so many bytes in a `Uint8Array` count for. */
  ofBuffer(bytes: number): number {
    return bytes * this.#budget.bufferWeight;
  }

  /** Counts what has been taken already, or with a negative number what has been let go of. Throws if it is too much. */
  add(bytes: number): void {
    const holding = this.#holding;
    holding.bytes += bytes;
    if (Math.abs(holding.bytes - this.#recorded) < UNCOUNTED || this.#closed) return;
    this.#heart ??= setInterval(() => this.#record(), HEARTBEAT);
    this.#record();
    if (bytes <= 0) return;
    if (this.room < 0) throw this.#tooLarge();
    if (this.#budget.isOverdrawn()) throw busy();
  }

  /** Waits until there is room for what is about to be taken, and counts it. */
  async reserve(bytes: number): Promise<void> {
    const holding = this.#holding;
    if (bytes > this.room) throw this.#tooLarge();
    if (holding.bytes + bytes < UNCOUNTED) return this.add(bytes);
    holding.movedAt = Date.now();
    const deadline = holding.movedAt + LONGEST_WAIT;
    try {
      while (!this.#budget.mayGrow(holding, bytes)) {
        holding.wanted = bytes;
        if (Date.now() >= deadline || this.#budget.mustGiveWay(holding)) throw busy();
        await sleep(POLL);
        holding.waited += Date.now() - holding.movedAt;
        holding.movedAt = Date.now();
      }
    } finally {
      holding.wanted = undefined;
    }
    this.add(bytes);
  }

  /** Goes between the steps of long work. It lets other requests run, and waits while memory is short. */
  async pause(): Promise<void> {
    const elapsed = performance.now() - this.#turnBegan;
    // On Workers the clock stands still while code runs.
    if (elapsed === 0 || elapsed > LONGEST_TURN) {
      this.#holding.movedAt = Date.now();
      await sleep(0);
      this.#turnBegan = performance.now();
    }
    await this.reserve(0);
  }

  close(): void {
    this.#closed = true;
    if (this.#heart === undefined) return;
    clearInterval(this.#heart);
    this.#holding.bytes = 0;
    this.#record();
  }

  #record(): void {
    // Whole numbers, so that the sums come back to nought.
    this.#recorded = Math.max(0, Math.round(this.#holding.bytes));
    this.#holding.beatAt = Date.now();
    this.#budget.record(this.#holding, this.#recorded);
  }

  #tooLarge(): Problem {
    const limit = `the ${this.#budget.largest} bytes of memory that this instance has for one`;
    const code = this.#subject === "request" ? "too-large" : "result-too-large";
    return new Problem(code, `The ${this.#subject} needs more than ${limit}. ${this.advice}`);
  }
}

function busy(): Problem {
  const detail = "Other large requests are using this instance's memory. Try again in a moment.";
  return new Problem("gateway-busy", detail, { headers: { "retry-after": "2" } });
}
