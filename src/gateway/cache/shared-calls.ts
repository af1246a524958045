import { LRUCache } from "lru-cache";
import type { Platform } from "../../model/platform.ts";
import { SingleFlight } from "../resilience/single-flight.ts";
import { Demand, type Requester } from "../upstream/demand.ts";
import type { Served } from "./served.ts";

/** On Workers, a call whose only client has gone never ends, and so would stay for ever. */
const CALLS_KEPT = 10_000;

type Deferrer = Pick<Platform, "defer">;

/** What equal reads that are under way together do once: the look in the shared store, and the upstream's call. */
export class SharedCall {
  readonly demand: Demand;
  readonly #platform: Deferrer;
  // Nothing is deferred before its turn, so that on Workers a call that still waits goes with its client.
  readonly #steps = new SingleFlight<Served>({ defer() {} });

  constructor(demand: Demand, platform: Deferrer) {
    this.demand = demand;
    this.#platform = platform;
  }

  /** All of a miss, which starts in the shared store. */
  miss(work: () => Promise<Served>): Promise<Served> {
    return this.#once("miss", work);
  }

  /** The call alone, which warming and revalidating share with a miss. */
  fetch(work: (demand: Demand) => Promise<Served>): Promise<Served> {
    return this.#once("fetch", () => {
      const fetching = work(this.demand);
      this.demand.onTurn = () => this.#platform.defer(fetching.catch(() => {}));
      return fetching;
    });
  }

  async #once(step: string, work: () => Promise<Served>): Promise<Served> {
    let led = false;
    const served = await this.#steps.share(step, () => {
      led = true;
      return work();
    });
    return led ? served : { ...served, collapsed: true };
  }
}

/** The calls that a read may still join. */
export class SharedCalls {
  readonly #open = new LRUCache<string, SharedCall>({ maxSize: CALLS_KEPT, sizeCalculation: () => 1 });
  readonly #platform: Deferrer;
  readonly #areCached: boolean;

  constructor(platform: Deferrer, { areCached }: { areCached: boolean }) {
    this.#platform = platform;
    this.#areCached = areCached;
  }

  async join(key: string, requester: Requester, use: (call: SharedCall) => Promise<Served>): Promise<Served> {
    let call = this.#open.get(key);
    if (call?.demand.isOpen) call.demand.join(requester);
    else {
      call = new SharedCall(new Demand(requester, { outlivesRequesters: this.#areCached }), this.#platform);
      this.#open.set(key, call);
    }
    try {
      return await use(call);
    } finally {
      if (this.#open.peek(key) === call) this.#open.delete(key);
    }
  }
}
