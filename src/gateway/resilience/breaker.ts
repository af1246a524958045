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

  /** 0 if a call may go now, else the milliseconds until one may. */
  admit(): number {
    if (!this.tripped) return 0;
    const wait = this.#pausedUntil - Date.now();
    if (wait > 0) return wait;
    this.#pausedUntil = Date.now() + PAUSE;
    return 0;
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
