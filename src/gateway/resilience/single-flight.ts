import type { Platform } from "../../model/platform.ts";

const HEARTBEAT = 1000;
const PATIENCE = 3 * HEARTBEAT;

interface Flight<T> {
  result: Promise<T>;
  beats: number;
  settled: boolean;
}

/**
 * Lets callers that want the same thing at the same time share one piece of work.
 *
 * On Workers, a request's promises never settle once its client has gone and `defer` has run out. So the leader
 * shows a heartbeat, and each follower watches it on a timer of its own and takes over when it stops.
 */
export class SingleFlight<T> {
  readonly #platform: Pick<Platform, "defer">;
  readonly #inFlight = new Map<string, Flight<T>>();

  constructor(platform: Pick<Platform, "defer">) {
    this.#platform = platform;
  }

  async share(key: string, work: () => Promise<T>): Promise<T> {
    for (let flight = this.#inFlight.get(key); flight; flight = this.#inFlight.get(key)) {
      if (await settles(flight)) return flight.result;
      this.#forget(key, flight);
    }
    const flight = { result: work(), beats: 0, settled: false };
    const heart = setInterval(() => flight.beats++, HEARTBEAT);
    const settle = (): void => {
      flight.settled = true;
      clearInterval(heart);
      this.#forget(key, flight);
    };
    this.#inFlight.set(key, flight);
    this.#platform.defer(flight.result.then(settle, settle));
    return flight.result;
  }

  #forget(key: string, flight: Flight<T>): void {
    if (this.#inFlight.get(key) === flight) this.#inFlight.delete(key);
  }
}

/** True when the flight has settled, false when its heart has stopped. */
function settles(flight: Flight<unknown>): Promise<boolean> {
  let watch: ReturnType<typeof setInterval>;
  const verdict = new Promise<boolean>((resolve) => {
    let seen = flight.beats;
    watch = setInterval(() => {
      if (flight.beats === seen) resolve(false);
      seen = flight.beats;
    }, PATIENCE);
    // Newer runtimes reject the promise of a request that has ended, and its leader never hears of that.
    const settled = (): void => resolve(flight.settled);
    flight.result.then(settled, settled);
  });
  return verdict.finally(() => clearInterval(watch));
}
