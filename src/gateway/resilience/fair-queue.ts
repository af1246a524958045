import type { Party } from "./party.ts";

const MOST_WAITING = 5000;
const HEARTBEAT = 500;
const BEATS_MISSED = 4;

/** What a caller, or one of its members, has running and waiting. */
class Share {
  readonly waiting = new Set<Ticket>();
  readonly parts = new Map<string, Share>();
  running = 0;
  /** Its place in the round. */
  order: number;

  constructor(order: number) {
    this.order = order;
  }
}

/** A place in the queue, and then a turn. */
export interface Ticket {
  state: "waiting" | "running" | "over";
  /** True at its turn. False if the queue is full, and it had to make room. */
  readonly turn: Promise<boolean>;
  /** Puts it in one more party's line. It runs as soon as it is first in any. */
  share(party: Party): void;
  /** Gives up the place or the turn. Only the request that took the ticket may call this. */
  end(): void;
}

interface Entry {
  parties: Party[];
  beat: number;
  decide(admitted: boolean): void;
}

/**
 * Lets `limit` tasks run at a time. A free turn goes to the caller that has fewest running, and within it to the
 * member that has; equals take turns. So a flood from one delays another by one task at most.
 *
 * On Workers, a request whose client has gone stops without a word. So each ticket has a heartbeat on its own
 * request's timer, and the living clear away those that have fallen behind.
 */
export class FairQueue {
  readonly #limit: number;
  readonly #all = new Share(0);
  readonly #entries = new Map<Ticket, Entry>();
  #order = 0;
  /** In heartbeats, since the time of day also passes while an instance is frozen. */
  #clock = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  get running(): number {
    return this.#all.running;
  }

  get waiting(): number {
    return this.#all.waiting.size;
  }

  enter(parties: Party[]): Ticket {
    const entry: Entry = { parties: [], beat: this.#clock, decide() {} };
    const heart = setInterval(() => this.#beat(entry), HEARTBEAT);
    const ticket: Ticket = {
      state: "waiting",
      turn: new Promise((resolve) => {
        entry.decide = resolve;
      }),
      share: (party) => {
        if (ticket.state !== "waiting") return;
        entry.parties.push(party);
        for (const share of this.#sharesOf(party)) share.waiting.add(ticket);
      },
      end: () => {
        clearInterval(heart);
        this.#remove(ticket);
        this.#fill();
      },
    };
    this.#entries.set(ticket, entry);
    for (const party of parties) ticket.share(party);
    this.#fill();
    if (this.waiting > MOST_WAITING) this.#shed();
    return ticket;
  }

  #fill(): void {
    while (this.running < this.#limit && this.waiting > 0) {
      const [party, line] = this.#first((one, other) => one.running - other.running || one.order - other.order);
      const ticket = line.values().next().value as Ticket;
      const entry = this.#entries.get(ticket) as Entry;
      for (const share of this.#sharesOf(party)) {
        share.running++;
        share.order = ++this.#order;
      }
      this.#release(ticket, entry);
      ticket.state = "running";
      entry.parties = [party];
      entry.decide(true);
    }
  }

  /** Turns away the last of the longest line. */
  #shed(): void {
    const [, line] = this.#first((one, other) => other.waiting.size - one.waiting.size || other.order - one.order);
    const ticket = [...line].at(-1) as Ticket;
    this.#entries.get(ticket)?.decide(false);
    this.#remove(ticket);
  }

  /** Of the callers that wait, and then of its members, the one that sorts first. */
  #first(compare: (one: Share, other: Share) => number): [Party, Set<Ticket>] {
    const firstIn = ({ parts }: Share): [string, Share] =>
      [...parts]
        .filter(([, { waiting }]) => waiting.size > 0)
        .reduce((first, next) => (compare(next[1], first[1]) < 0 ? next : first));
    const [caller, share] = firstIn(this.#all);
    const [member, { waiting }] = firstIn(share);
    return [{ caller, member }, waiting];
  }

  #beat(entry: Entry): void {
    entry.beat = Math.max(entry.beat + 1, this.#clock);
    if (entry.beat === this.#clock) return;
    this.#clock = entry.beat;
    for (const [ticket, { beat }] of this.#entries) if (beat < this.#clock - BEATS_MISSED) this.#remove(ticket);
    this.#fill();
  }

  #remove(ticket: Ticket): void {
    const entry = this.#entries.get(ticket);
    if (entry) this.#release(ticket, entry);
    this.#entries.delete(ticket);
    ticket.state = "over";
  }

  /** Takes a ticket out of the shares that it counts in, and forgets those that are then idle. */
  #release(ticket: Ticket, { parties }: Entry): void {
    for (const party of parties) {
      const [all, caller, member] = this.#sharesOf(party);
      for (const share of [all, caller, member]) {
        if (ticket.state === "running") share.running--;
        else share.waiting.delete(ticket);
      }
      if (member.running + member.waiting.size === 0) caller.parts.delete(party.member);
      if (caller.parts.size === 0) all.parts.delete(party.caller);
    }
  }

  #sharesOf({ caller, member }: Party): [all: Share, caller: Share, member: Share] {
    const partOf = ({ parts }: Share, name: string): Share => {
      const part = parts.get(name) ?? new Share(++this.#order);
      parts.set(name, part);
      return part;
    };
    const callers = partOf(this.#all, caller);
    return [this.#all, callers, partOf(callers, member)];
  }
}
