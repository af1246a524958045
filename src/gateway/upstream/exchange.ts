import type { Incoming } from "../../model/platform.ts";
import { sleep } from "../../model/timers.ts";
import type { FairQueue, Ticket } from "../resilience/fair-queue.ts";
import type { Party } from "../resilience/party.ts";
import { attempt, type Link } from "./attempt.ts";
import type { Breakers } from "./breakers.ts";
import type { Call } from "./call.ts";
import type { Demand } from "./demand.ts";
import { busy, Failure, type FailureExtras, upstreamStatusOf } from "./failure.ts";

const FIRST_BACKOFF = 100;
const LONGEST_BACKOFF = 2000;
/** A 504 that took longer is a proxy's own timeout, and the query would only run as long again. */
const QUICK = 10_000;
/** A call whose turn comes with less time left than this, or than a twentieth of its timeout, would be sent in vain. */
const LEAST_TIME = 250;

export type Read<T> = (response: Incoming) => Promise<T>;

/** What the exchanges with one upstream share. */
export interface Channel {
  link: Link;
  queue: FairQueue;
  breakers: Breakers;
  counts: { calls: number; retries: number; waits: number };
}

interface Terms {
  demand: Demand;
  topic: string;
  /** For the whole exchange: waiting, every try, and reading. */
  timeout: number;
}

/** One call, from its place in the queue to its last try. It ends at its deadline, or when nobody wants it. */
export class Exchange {
  readonly #channel: Channel;
  readonly #call: Call;
  readonly #terms: Terms;
  readonly #deadline: number;
  #ticket?: Ticket;
  /** Whom the breakers let it go for, and when. Absent until it is first sent. */
  #sent?: { party: Party; at: number };
  #interruption?: Failure;
  #reject: (failure: Failure) => void = () => {};

  constructor(call: Call, channel: Channel, terms: Terms) {
    const { id } = terms.demand;
    this.#call = id ? { ...call, headers: { "x-request-id": id, ...call.headers } } : call;
    this.#channel = channel;
    this.#terms = terms;
    this.#deadline = Date.now() + terms.timeout;
  }

  async run<T>(read: Read<T>): Promise<T> {
    const { demand, timeout } = this.#terms;
    const abort = new AbortController();
    const timer = setTimeout(() => this.#interrupt(this.#timedOut()), timeout);
    demand.listener = { joined: (party) => this.#ticket?.share(party), left: () => this.#stopIfUnwanted() };
    try {
      const value = await new Promise<T>((resolve, reject) => {
        this.#reject = reject;
        this.#retrying(read, abort.signal).then(resolve, reject);
      });
      this.#tellBreakers();
      return value;
    } catch (error) {
      demand.isOpen = false;
      if (this.#interruption) abort.abort();
      this.#tellBreakers(error);
      throw error;
    } finally {
      demand.listener = undefined;
      clearTimeout(timer);
      this.#ticket?.end();
    }
  }

  async #retrying<T>(read: Read<T>, signal: AbortSignal): Promise<T> {
    const { link, counts } = this.#channel;
    // Before the queue, so that a refusal does not have to wait.
    this.#admittedParty();
    for (let tried = 0; ; tried++) {
      await this.#waitForTurn();
      const party = this.#begin();
      const began = Date.now();
      let response: Incoming | undefined;
      try {
        response = await attempt(this.#call, link, signal);
        return await read(response);
      } catch (error) {
        const pause = this.#pauseBeforeRetry(error, party, tried, Date.now() - began);
        if (pause === undefined) throw error;
        response?.discard();
        this.#ticket?.end();
        await sleep(pause);
        if (this.#interruption) throw error;
        counts.retries++;
        this.#terms.demand.noteRetry();
      } finally {
        response?.discard();
      }
    }
  }

  async #waitForTurn(): Promise<void> {
    const { queue, counts, link } = this.#channel;
    const ticket = queue.enter(this.#terms.demand.parties);
    this.#ticket = ticket;
    if (ticket.state === "waiting") counts.waits++;
    this.#stopIfUnwanted();
    if (!(await ticket.turn)) {
      const detail = `Too many calls are waiting for the upstream "${link.upstream.name}". Send fewer at a time.`;
      throw busy(detail, undefined, { outcome: "unsent" });
    }
  }

  /** The last checks before a try, since much can happen in the queue. Gives the party that answers for it. */
  #begin(): Party {
    const { breakers, counts } = this.#channel;
    if (this.#interruption) throw this.#interruption;
    if (!this.#sent) {
      if (this.#deadline - Date.now() <= Math.min(LEAST_TIME, this.#terms.timeout / 20)) throw this.#timedOut();
      this.#sent = { party: this.#admittedParty(), at: Date.now() };
      breakers.pass(this.#sent.party, this.#terms.topic);
      this.#terms.demand.onTurn?.();
    }
    counts.calls++;
    return this.#sent.party;
  }

  /** The first party that no breaker holds back. Throws if there is none. */
  #admittedParty(): Party {
    const { breakers, link } = this.#channel;
    let shortest = Number.POSITIVE_INFINITY;
    for (const party of this.#terms.demand.parties) {
      shortest = Math.min(shortest, breakers.wait(party, this.#terms.topic));
      if (shortest === 0) return party;
    }
    this.#terms.demand.isOpen = false;
    throw busy(`The upstream "${link.upstream.name}" keeps failing. Try again later.`, shortest, { outcome: "unsent" });
  }

  /** Gives `undefined` if the failure is final. */
  #pauseBeforeRetry(error: unknown, party: Party, tried: number, took: number): number | undefined {
    const { link, breakers } = this.#channel;
    if (this.#call.write || this.#interruption || tried >= link.upstream.retries || !isTransient(error)) return;
    const ranOutOfTime = error.code === "upstream-timeout" || (upstreamStatusOf(error) === 504 && took > QUICK);
    if (ranOutOfTime || breakers.isTripped(party, this.#terms.topic)) return;
    const pause = (error.circumstances.retryAfter ?? 0) + backoff(tried);
    return Date.now() + pause < this.#deadline ? pause : undefined;
  }

  #tellBreakers(error?: unknown): void {
    if (!this.#sent) return;
    const { breakers } = this.#channel;
    const { topic } = this.#terms;
    if (isTransient(error)) breakers.failed(this.#sent.party, topic, error);
    // Any other answer shows that the upstream is there. A call that we gave up ourselves shows nothing.
    else if (!this.#interruption) breakers.succeeded(this.#sent.party, topic);
  }

  #stopIfUnwanted(): void {
    const { demand } = this.#terms;
    if (!demand.isDeserted || (demand.outlivesRequesters && this.#ticket?.state !== "waiting")) return;
    this.#interrupt(new Failure("cancelled", "The caller left before the answer.", { outcome: this.#outcome() }));
  }

  #timedOut(): Failure {
    const { timeout } = this.#terms;
    const { name } = this.#channel.link.upstream;
    const within = `within ${Math.round(timeout) / 1000} s`;
    if (!this.#sent) {
      const detail = `The call got no turn at the upstream "${name}" ${within}, and was not sent. Send fewer at a time.`;
      return new Failure("upstream-timeout", detail, { outcome: "unsent" });
    }
    // A call that lost most of its time to others in the queue is no sign of a fault.
    const transient = this.#deadline - this.#sent.at >= timeout / 2;
    const detail = `The upstream "${name}" did not finish ${within}. Ask less, or raise its timeout.`;
    return new Failure("upstream-timeout", detail, { outcome: "unknown", transient });
  }

  #outcome(): FailureExtras["outcome"] {
    return this.#sent ? "unknown" : "unsent";
  }

  /** May run in another request, so it leaves the timers and the connection to `run`. */
  #interrupt(failure: Failure): void {
    this.#interruption ??= failure;
    this.#terms.demand.isOpen = false;
    this.#reject(failure);
  }
}

function isTransient(error: unknown): error is Failure {
  return error instanceof Failure && error.circumstances.transient === true;
}

/** Jitter keeps calls that failed together from coming back together. */
function backoff(tried: number): number {
  return Math.min(FIRST_BACKOFF * 2 ** tried, LONGEST_BACKOFF) * (0.5 + Math.random() / 2);
}
