import { Unsent } from "../../src/model/platform.ts";
import { table } from "../support/server.ts";
import { isAlive, owners } from "./clock.ts";

const answer = (status, headers = {}, text = "") => ({ status, headers, text });
const SIGN_IN = answer(200, { "content-type": "text/html" }, "<html>Sign in</html>");

/** The ways in which a call can go wrong. `applies` says whether an update is made all the same. */
const FAULTS = [
  { name: "refuses the connection", error: new Unsent("ECONNREFUSED") },
  ...[400, 403, 429, 521].map((status) => ({ name: `answers ${status}`, ...answer(status) })),
  { name: "redirects to a login page", ...answer(302, { location: "/login" }) },
  { name: "has moved", ...answer(308, { location: "/moved" }) },
  { name: "redirects to itself", applies: true, ...answer(302, { location: "/sparql" }) },
  { name: "redirects to a receipt", applies: true, ...answer(302, { location: "/receipt" }) },
  ...[true, false].flatMap((applies) => [
    ...[500, 502, 503, 524].map((status) => ({ name: `answers ${status}`, applies, ...answer(status) })),
    { name: "drops the connection", applies, error: new Error("ECONNRESET") },
    { name: "cuts its answer off", applies, isCut: true },
    { name: "hangs", applies, hangs: true },
  ]),
];

/** A store whose data is one number, `version`, which every change raises and every query gives, but for the watched one. */
export class Upstream {
  version = 1;
  /** By the text that an update inserts: how often it was applied, and the version that it made. */
  writes = new Map();
  #world;
  #open = new Set();

  constructor(world) {
    this.#world = world;
  }

  /** The calls that an instance has in flight, and has not given up. */
  inFlight(instance) {
    const isOpen = ({ signal, owner }) => owner?.instance === instance && owner.isAlive() && !signal.aborted;
    return [...this.#open].filter(isOpen).length;
  }

  /** A platform's `send`. */
  async send({ url, body, signal }) {
    if (!isAlive()) return new Promise(() => {});
    const { clock, random } = this.#world;
    const mark = /^INSERT.*"(.+)"/.exec(body)?.[1];
    const fault = this.#faultAt(new URL(url).pathname);
    if (fault)
      this.#world.note(`the upstream ${fault.name}${mark ? `, for ${mark}${fault.applies ? " (applied)" : ""}` : ""}`);
    const [there, back] = [0, 0].map(() => 1 + random.below(random.chance(this.#world.slowness) ? 3500 : 60));
    let text = "";
    clock.after(there, () => {
      if (!mark) text = table(body.includes("urn:flag") ? this.#world.changes.made % 2 : this.version);
      else if (!fault || fault.applies) this.#apply(mark, signal.aborted);
    });

    const call = { signal, owner: owners.getStore() };
    this.#open.add(call);
    await new Promise((resolve, reject) => {
      if (!fault?.hangs) clock.wait(there + back).then(resolve);
      signal.addEventListener("abort", () => reject(new Error("aborted")));
    }).finally(() => this.#open.delete(call));
    if (fault?.error) throw fault.error;
    return incoming({ ...answer(200, { "content-type": "application/sparql-results+json" }, text), ...fault });
  }

  #faultAt(path) {
    if (path === "/login") return { name: "shows its login page", ...SIGN_IN };
    if (path === "/receipt") return { name: "takes no POST there", ...answer(405) };
    return this.#world.faultIn("upstream", FAULTS);
  }

  #apply(mark, isLate) {
    const times = (this.writes.get(mark)?.times ?? 0) + 1;
    this.writes.set(mark, { times, version: ++this.version, isLate });
    this.#world.note(`the upstream applies ${mark}, as version ${this.version}`);
    this.#world.check(times === 1, `${mark} was applied twice`);
  }
}

export function incoming({ status, headers, text, isCut }) {
  async function* body() {
    yield new TextEncoder().encode(isCut ? text.slice(0, -5) : text);
    if (isCut) throw new Error("ECONNRESET");
  }
  return { status, header: (name) => headers[name], body: body(), discard() {} };
}
