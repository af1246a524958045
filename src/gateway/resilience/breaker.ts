const PAUSE = 1000;
const LONGEST_PAUSE = 30_000;

/** A circuit breaker: after `tolerance` failures in a row, one call a second gets through. */
export class Breaker {
  readonly #tolerance: number;
  #failures = 0;
  #pausedUntil = 0;

  constructor(tolerance: number) {
    this.#tolerance = tolerance;
  }

  get tripped(): boolean {
    return this.#failures >= this.#tolerance;
  }

  get failures(): number {
    return this.#failures;
  }

  /** 0 if a call may go now, else the milliseconds until one may. */
  get wait(): number {
    return this.tripped ? Math.max(0, this.#pausedUntil - Date.now()) : 0;
  }

  /** A call goes through, so the next has to wait. */
  pass(): void {
    this.#pausedUntil = Math.max(this.#pausedUntil, Date.now() + PAUSE);
  }

  succeeded(): void {
    this.#failures = 0;
  }

  /** `pause` is how long the other side asked to be left alone. */
  failed(pause = 0): void {
    this.#failures++;
    this.#pausedUntil = Date.now() + Math.min(Math.max(pause, PAUSE), LONGEST_PAUSE);
  }
}
