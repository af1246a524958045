// Time, chance and cryptography under a simulation's control, so that a seed always gives the same run.
import { AsyncLocalStorage } from "node:async_hooks";
import { createHash, createHmac } from "node:crypto";
import { setImmediate } from "node:timers/promises";

/** What the running code belongs to, such as a request. Once its `isAlive()` is false, its timers never fire. */
export const owners = new AsyncLocalStorage();

export const isAlive = () => owners.getStore()?.isAlive() ?? true;

export class Clock {
  now = Date.UTC(2030, 0, 1);
  /** The latest first. */
  #timers = [];

  /** For the world outside the gateway, which goes on whatever becomes of a request. */
  after(milliseconds, act) {
    return owners.run(undefined, () => this.#add(act, milliseconds));
  }

  /** For the gateway's own waiting: it never resolves once its owner has died. */
  wait(milliseconds) {
    return new Promise((resolve) => this.#add(resolve, milliseconds));
  }

  async advance(milliseconds) {
    const end = this.now + milliseconds;
    await setImmediate();
    while (this.#timers.at(-1)?.at <= end) {
      const timer = this.#timers.pop();
      if (timer.isCleared || timer.owner?.isAlive() === false) continue;
      this.now = timer.at;
      if (timer.every) this.#insert(Object.assign(timer, { at: this.now + timer.every }));
      owners.run(timer.owner, timer.act);
      await setImmediate();
    }
    this.now = end;
  }

  /** Runs `work` with the globals replaced. */
  async during(random, work) {
    const clear = (timer) => timer && Object.assign(timer, { isCleared: true });
    const bytes = (digest) => Uint8Array.from(digest).buffer;
    const restore = [
      replace(globalThis, {
        setTimeout: (act, delay) => this.#add(act, delay),
        setInterval: (act, every) => this.#add(act, every, every),
        clearTimeout: clear,
        clearInterval: clear,
      }),
      replace(Date, { now: () => this.now }),
      replace(performance, { now: () => this.now }),
      replace(Math, { random: () => random.below(1000) / 1000 }),
      // The real ones finish on other threads, in any order.
      replace(crypto.subtle, {
        digest: async (_, data) => bytes(createHash("sha256").update(data).digest()),
        importKey: async (_, key) => key,
        sign: async (_, key, data) => bytes(createHmac("sha256", key).update(data).digest()),
      }),
    ];
    try {
      return await work();
    } finally {
      for (const undo of restore) undo();
    }
  }

  #add(act, delay = 0, every = 0) {
    const timer = { at: this.now + Math.max(1, Math.ceil(delay)), act, every, owner: owners.getStore() };
    return this.#insert(Object.assign(timer, { unref: () => timer }));
  }

  #insert(timer) {
    this.#timers.splice(this.#timers.findLastIndex(({ at }) => at > timer.at) + 1, 0, timer);
    return timer;
  }
}

function replace(object, members) {
  const originals = Object.fromEntries(Object.keys(members).map((name) => [name, object[name]]));
  Object.assign(object, members);
  return () => Object.assign(object, originals);
}
