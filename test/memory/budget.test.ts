import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { MemoryBudget } from "../../src/memory/budget.ts";

const MB = 1_000_000;
let budget;

beforeEach(() => {
  vi.useFakeTimers();
  budget = new MemoryBudget({ memory: 90 * MB });
});
afterEach(() => vi.useRealTimers());

function holding(megabytes, caller) {
  const lease = budget.lease("request", caller);
  lease.add(megabytes * MB);
  return lease;
}

/** Gives a function that lets time pass, and then tells how the wait for more stands. */
function ask(lease, megabytes) {
  let state = "waiting";
  lease
    .reserve(megabytes * MB)
    .then(
      () => "granted",
      ({ code }) => code,
    )
    .then((outcome) => {
      state = outcome;
    });
  return (milliseconds = 100) => vi.advanceTimersByTimeAsync(milliseconds).then(() => state);
}

test("work waits for room, and gets it when another has finished", async () => {
  const first = holding(60);
  const second = ask(holding(0), 40);
  expect(await second()).toBe("waiting");
  first.close();
  expect(await second()).toBe("granted");
});

test("work that waits in vain is told to come back, and work that could never fit is refused at once", async () => {
  holding(60);
  expect([await ask(holding(0), 40)(26_000), await ask(holding(0), 81)(0)]).toEqual(["gateway-busy", "too-large"]);
});

test("when all wait for each other, the youngest gives way", async () => {
  holding(0.1);
  const leases = [holding(35), holding(35)];
  const [older, younger] = leases.map((lease) => ask(lease, 20));
  expect([await older(), await younger()]).toEqual(["waiting", "gateway-busy"]);
  leases[1].close();
  expect(await older()).toBe("granted");
});

test("when memory is short, work waits for older work that is moving, and not for work that has stalled", async () => {
  const older = holding(30);
  const moving = setInterval(() => older.reserve(1), 50);
  await older.reserve(1);
  const younger = ask(holding(0), 5);
  expect([await younger(2000), await ask(holding(0), 0.1)(0)]).toEqual(["waiting", "granted"]);
  clearInterval(moving);
  expect(await younger(500)).toBe("granted");
});

test("a caller that takes all it can get leaves room for another", async () => {
  while ((await ask(holding(0, "greedy"), 1)(500)) === "granted");
  expect(await ask(holding(0, "modest"), 4)(500)).toBe("granted");
});

test("what a request held comes free if it never runs again, as on Workers when its client has gone", async () => {
  holding(60);
  vi.clearAllTimers();
  expect(await ask(holding(0), 40)(15_000)).toBe("granted");
});
