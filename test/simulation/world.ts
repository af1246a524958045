// Several gateways over one upstream and one shared store, all in this process and on a simulated clock.
import { rm } from "node:fs/promises";
import { assemble } from "../../src/gateway/gateway.ts";
import { loadManifest } from "../../src/runtimes/node/index.ts";
import { apiKey, writeProject } from "../support/gateway.ts";
import { seeded } from "../support/random.ts";
import { Clock, owners } from "./clock.ts";
import { Receiver } from "./receiver.ts";
import { simulatedStore } from "./store.ts";
import { Upstream } from "./upstream.ts";

export const CALLERS = ["ann", "bob", "cat"];
export const SECRET = "the hook's secret";
const CONCURRENCY = 2;
/** How long the manual gives a purge to reach other instances. */
export const PURGE_WITHIN = 2000;
/** How long Cloudflare keeps deferred work alive after a client has gone. */
const WAIT_UNTIL = 30_000;

const folder = await writeProject(
  {
    upstreams: {
      store: { kind: "sparql", url: "http://store.invalid/sparql", timeout: "4s", concurrency: CONCURRENCY },
    },
    datasets: {
      d: {
        upstream: "store",
        queries: "queries",
        cache: { ttl: "6s", staleWhileRevalidate: "4s", staleIfError: "1h" },
      },
    },
    callers: Object.fromEntries(CALLERS.map((name) => [name, { apiKeys: [apiKey(name)], grants: { d: "manager" } }])),
    hooks: {
      released: {
        verify: { scheme: "github", secret: "HOOK" },
        actions: [
          { run: "d/record", with: { mark: "/first" } },
          { run: "d/record", with: { mark: "/second" } },
          { purge: "d" },
          { warm: "d/version", with: { n: "/n" } },
        ],
      },
    },
    watches: {
      flag: {
        every: "1m",
        query: "d/flag",
        actions: [
          { purge: "d" },
          { run: "d/record", with: { mark: "/timestamp" } },
          { notify: { url: "http://receiver.invalid/", secret: "NOTIFY" } },
        ],
      },
    },
  },
  {
    "queries/flag.rq": "SELECT ?x { ?x ?p <urn:flag> }",
    "queries/version.rq": "SELECT ?x { ?x ?p ?_n_integer }",
    "queries/uncached.rq": "#+ cache: 0s\nSELECT ?x { ?x ?p ?_n_integer }",
    "queries/record.ru": "INSERT DATA { <urn:s> <urn:p> ?_mark }",
  },
);
const manifest = await loadManifest(`${folder}/gateway.yaml`).finally(() => rm(folder, { recursive: true }));

export class World {
  clock = new Clock();
  upstream = new Upstream(this);
  receiver = new Receiver(this);
  /** How often the watched answer has changed, and the highest number that the gateway has logged for a change. */
  changes = { made: 0, logged: 0 };
  /** What happened, in words, and which promises were broken. */
  story = [];
  broken = [];
  /** The requests that have been neither answered nor ended with their instance or client. */
  pending = new Set();
  /** For the upstream and the store: the odds that a call fails, and until when all do. */
  odds;
  outages = { upstream: 0, store: 0 };
  #began = this.clock.now;
  #purges = [];

  constructor(seed) {
    this.random = seeded(seed);
    const odds = () => this.random.pick([0, 0.05, 0.2, 0.5]);
    this.odds = { upstream: odds(), store: odds() };
    this.slowness = odds();
    // Runs that dwell on one kind of fault reach states that an even mix would all but never reach.
    this.favourite = this.random.below(1000);
    this.isWorkers = this.random.chance(0.5);
    this.store = simulatedStore(this);
    this.instances = [];
  }

  /** Starts an instance in a place. The one that was there stops dead, wherever its work has got to. */
  start(place) {
    const instance = { name: `instance ${place}`, isAlive: () => this.instances[place] === instance };
    const send = (call) => {
      if (call.url.includes("receiver")) return this.receiver.send(call);
      const answer = this.upstream.send(call);
      this.check(this.upstream.inFlight(instance) <= CONCURRENCY, `${instance.name} has too many calls in flight`);
      return answer;
    };
    const platform = {
      secret: async (name) => (name === "NOTIFY" ? btoa(SECRET) : SECRET),
      send,
      store: this.store,
      defer(work) {
        const { deferred } = owners.getStore();
        deferred.add(work);
        work.then(() => deferred.delete(work));
      },
      log: ({ code, reason, change = 0 }) => {
        this.check(code !== "internal", `${instance.name} failed: ${reason}`);
        this.changes.logged = Math.max(this.changes.logged, change);
      },
      clientAddress() {},
      capacity: { held: 1e6, whole: 1e6 },
    };
    this.instances[place] = Object.assign(instance, assemble({ manifest, platform }));
  }

  /** A call from the platform's schedule, which has no client to hang up. */
  sendTick(instance, name) {
    const owner = { instance, name, deferred: new Set(), isAlive: instance.isAlive, hangUp() {} };
    this.note(`${name} goes to ${instance.name}`);
    this.pending.add(owner);
    return owners.run(owner, () => instance.tick(this.clock.now).then(() => this.pending.delete(owner)));
  }

  /** Gives `{ status, body }`. If the instance dies or the client hangs up first, it never settles. */
  request(instance, name, path, init = {}) {
    const leaving = new AbortController();
    let endedAt = Number.POSITIVE_INFINITY;
    const owner = { instance, name, deferred: new Set() };
    // Cloudflare stops a request's code when its client has gone or has its answer, except for deferred work.
    const isRunning = () => this.clock.now <= endedAt + (owner.deferred.size > 0 ? WAIT_UNTIL : 0);
    let isAlive = true;
    owner.isAlive = () => (isAlive &&= instance.isAlive() && (!this.isWorkers || isRunning()));
    const end = () => {
      endedAt = Math.min(endedAt, this.clock.now);
    };
    owner.hangUp = () => {
      this.note(`the client of ${name} hangs up`);
      if (this.isWorkers) end();
      else leaving.abort();
    };

    this.note(`${name} goes to ${instance.name}`);
    this.pending.add(owner);
    return new Promise((resolve) =>
      owners.run(owner, async () => {
        const response = await instance.app.request(path, { ...init, signal: leaving.signal });
        const text = await response.text();
        if (!owner.isAlive()) return;
        end();
        this.pending.delete(owner);
        const body = text ? JSON.parse(text) : {};
        this.note(`${name} gets ${response.status} ${body.code ?? text}`);
        resolve({ status: response.status, body });
      }),
    );
  }

  /** From now on `instance` must answer with at least this version. If the store has the purge, so must all soon. */
  purged(version, { instance, isRecorded }) {
    this.#purges.push({ version, instance, everywhereAt: isRecorded ? this.clock.now + PURGE_WITHIN : Infinity });
  }

  /** The oldest version that a read which starts now may get. */
  oldestAllowed(instance) {
    const holding = this.#purges.filter((one) => one.instance === instance || one.everywhereAt <= this.clock.now);
    return Math.max(0, ...holding.map(({ version }) => version));
  }

  /** One of `faults`, or nothing if this call to the upstream or the store goes well. */
  faultIn(part, faults) {
    const fails = this.clock.now < this.outages[part] || this.random.chance(this.odds[part]);
    if (fails) return this.random.chance(0.7) ? faults[this.favourite % faults.length] : this.random.pick(faults);
  }

  note(event) {
    this.story.push(`${this.clock.now - this.#began} ms: ${event}`);
  }

  check(holds, complaint) {
    if (holds) return;
    this.note(`BROKEN: ${complaint}`);
    this.broken.push(complaint);
  }
}
