// What callers, senders and operators do in a simulation, and what each may then count on.
import { createHmac } from "node:crypto";
import { CALLERS, PURGE_WITHIN, SECRET, World } from "./world.ts";

const STEPS = 30;
const INSTANCES = 3;
/** Longer than any request may take: a hook's actions, each with its wait, its timeout and its records. */
const LONGEST_REQUEST = 120_000;

const asAnyone = ({ random }, method = "GET") => ({ method, headers: { "x-api-key": random.pick(CALLERS) } });

async function read(
  world,
  instance,
  name,
  query = `${world.random.chance(0.85) ? "version" : "uncached"}?n=${world.random.below(3)}`,
) {
  const least = world.oldestAllowed(instance);
  const path = `/datasets/d/queries/${query}`;
  const { status, body } = await world.request(instance, name, path, asAnyone(world));
  const version = Number(body.rows?.[0].x);
  if (status === 200) world.check(version >= least, `${name} got version ${version}, after a purge at ${least}`);
  return status;
}

async function write(world, instance, name) {
  const path = `/datasets/d/queries/record?mark=${name}`;
  const { status, body } = await world.request(instance, name, path, asAnyone(world, "POST"));
  const made = world.upstream.writes.get(name);
  if (status === 204 || body.written) world.check(made, `${name} was reported done, but not applied`);
  // No purge can cover a write that the upstream makes after the gateway has given up on it.
  if (made && !made.isLate) world.purged(made.version, { instance, isRecorded: status === 204 });
  return status;
}

/** The data changes behind the gateway's back, and a manager says so. */
async function purge(world, instance, name) {
  const version = ++world.upstream.version;
  const { status } = await world.request(instance, name, "/datasets/d/cache", asAnyone(world, "DELETE"));
  world.purged(version, { instance, isRecorded: status === 204 });
}

/** One of a few events, so that most deliveries are redeliveries, under their first id or a new one. */
async function deliver(world, instance, name) {
  const event = world.random.below(3);
  const marks = [`first-of-${event}`, `second-of-${event}`];
  const body = JSON.stringify({ first: marks[0], second: marks[1], n: event });
  const headers = {
    "x-hub-signature-256": `sha256=${createHmac("sha256", SECRET).update(body).digest("hex")}`,
    "x-github-delivery": world.random.chance(0.3) ? name : "first",
  };
  const version = ++world.upstream.version;
  const answer = await world.request(instance, name, "/hooks/released", { method: "POST", headers, body });
  if (answer.status !== 200) return;
  for (const mark of marks) {
    const made = world.upstream.writes.get(mark);
    world.check(made, `${name} reported ${mark} done, but it was not applied`);
    if (made) world.purged(made.version, { isRecorded: true });
  }
  const isNew = headers["x-github-delivery"] === name;
  if (isNew || answer.body.actions[2].outcome === "done") world.purged(version, { instance, isRecorded: true });
}

/** The same read everywhere, just before a purge and at the first moment at which it must hold. */
async function race(world, _instance, name) {
  const readEverywhere = (when) => {
    for (const [place, one] of world.instances.entries()) read(world, one, `${name}.${when}.${place}`, "version?n=0");
  };
  readEverywhere("long before");
  await world.clock.wait(PURGE_WITHIN);
  readEverywhere("before");
  await world.clock.wait(20);
  await purge(world, world.random.pick(world.instances), name);
  world.clock.after(PURGE_WITHIN, () => readEverywhere("after"));
}

/** A tick, which may come twice, and to any instance. */
function tick(world, instance, name) {
  world.sendTick(instance, name);
  if (!world.random.chance(0.4)) return;
  world.clock.after(world.random.below(200), () => world.sendTick(world.random.pick(world.instances), `${name}.again`));
}

/**
 * The watched answer goes from one of its two values to the other, while a look is under way. It waits until the last
 * change has been seen, since no watch can see two that undo each other between its looks.
 */
function change(world, instance, name) {
  const { changes, clock, random } = world;
  tick(world, instance, `${name}.before`);
  clock.after(random.below(150), () => {
    if (changes.made > Math.max(changes.logged, world.receiver.bodies.size)) return;
    world.note(`the watched answer changes for time ${++changes.made}`);
  });
  clock.after(random.below(300), () => tick(world, random.pick(world.instances), `${name}.after`));
}

function burst(world, instance, name) {
  for (let count = 0; count < 5; count++) read(world, instance, `${name}.${count}`);
}

function hangUp({ random, pending }) {
  random.pick([...pending])?.hangUp();
}

function restart(world, instance) {
  world.note(`${instance.name} restarts`);
  world.start(world.instances.indexOf(instance));
}

function outage(world) {
  const part = world.random.pick(["upstream", "store"]);
  world.note(`the ${part} goes out`);
  world.outages[part] = world.clock.now + world.random.below(6000);
}

/** Each with its weight. It gets the world, an instance and a name, and the next starts without waiting for it. */
const ACTS = [
  [12, read],
  [2, burst],
  [4, write],
  [2, purge],
  [2, race],
  [4, deliver],
  [3, tick],
  [4, change],
  [4, hangUp],
  [1, restart],
  [1, outage],
];

/** Once the faults are over, every request has ended, and every instance works. */
async function recover(world) {
  Object.assign(world, { slowness: 0, odds: { upstream: 0, store: 0 }, outages: { upstream: 0, store: 0 } });
  await world.clock.advance(LONGEST_REQUEST);
  for (const { name, isAlive } of world.pending) world.check(!isAlive(), `${name} never ended`);
  for (const [place, instance] of world.instances.entries()) {
    const reading = read(world, instance, `last-${place}`, "uncached?n=0");
    await world.clock.advance(4000);
    const status = await Promise.race([reading, "no answer"]);
    world.check(status === 200, `${instance.name} does not recover`);
  }
  world.sendTick(world.instances[0], "last-tick");
  await world.clock.advance(LONGEST_REQUEST);
  const { changes, receiver } = world;
  const told = `${receiver.accepted.size} of ${receiver.bodies.size} notifications were accepted`;
  const isExact = receiver.bodies.size === changes.made && receiver.accepted.size === changes.made;
  world.check(isExact, `the watched answer changed ${changes.made} times, and ${told}`);
  const marks = [...world.upstream.writes.keys()].filter((mark) => /^\d{4}-/.test(mark));
  world.check(
    marks.every((mark) => [...receiver.bodies.values()].some((body) => body.includes(mark))),
    "a watch wrote for no change",
  );

  const sent = receiver.calls;
  world.sendTick(world.instances[1], "idle-tick");
  await world.clock.advance(4000);
  world.check(receiver.calls === sent, "a notification that was accepted and recorded was sent again");
}

/** Without faults, since a change before the first look is none. */
async function firstLook(world) {
  const { odds, slowness } = world;
  Object.assign(world, { slowness: 0, odds: { upstream: 0, store: 0 } });
  world.sendTick(world.instances[0], "first-tick");
  await world.clock.advance(1000);
  Object.assign(world, { odds, slowness });
}

export async function simulate(seed) {
  const world = new World(seed);
  const { clock, random } = world;
  await clock.during(random, async () => {
    for (let place = 0; place < INSTANCES; place++) world.start(place);
    await firstLook(world);
    // Each run has its own mix and pace: among many purges, for one, no entry would live long enough to go stale.
    const mix = ACTS.map(([weight, act]) => [weight * random.pick([0.05, 1, 1]), () => act]);
    const pauses = [5, 50, 500, 3000].concat(Array(4).fill(random.pick([50, 3000, 8000])));
    for (let step = 0; step < STEPS; step++) {
      const act = random.weighted(mix);
      act(world, random.pick(world.instances), `${act.name}-${step}`);
      await clock.advance(random.below(random.pick(pauses)));
    }
    await recover(world);
  });
  return world;
}
