import { isAlive } from "./clock.ts";
import { incoming } from "./upstream.ts";

const FAULTS = ["answers 500", "redirects", "drops the connection", "hangs"];

/** Takes a watch's notifications, and fails as often as the upstream does. */
export class Receiver {
  calls = 0;
  /** By `webhook-id`: the body, and whether it has had a 2xx. */
  bodies = new Map();
  accepted = new Set();
  #world;

  constructor(world) {
    this.#world = world;
  }

  async send({ headers: { "webhook-id": id }, body }) {
    if (!isAlive()) return new Promise(() => {});
    const world = this.#world;
    const fault = world.faultIn("upstream", FAULTS);
    const { timestamp } = JSON.parse(body);
    world.note(
      `the receiver ${fault ?? "accepts"}, for the change of ${timestamp}${this.bodies.has(id) ? " (a repeat)" : ""}`,
    );
    world.check((this.bodies.get(id) ?? body) === body, "one id came with two bodies");
    this.calls++;
    this.bodies.set(id, body);
    await world.clock.wait(fault === "hangs" ? 60_000 : 1 + world.random.below(60));
    if (fault === "drops the connection" || fault === "hangs") throw new Error("ECONNRESET");
    if (!fault) this.accepted.add(id);
    return incoming({ status: fault ? (fault === "redirects" ? 302 : 500) : 204, headers: {}, text: "" });
  }
}
