// TEST_RUNS=10000 runs more seeds, and TEST_SEED=N TEST_RUNS=1 one of them again.
import { beforeAll, expect, test, vi } from "vitest";
import { simulate } from "./scenario.ts";

const FIRST = Number(process.env.TEST_SEED ?? 1);
const SEEDS = Number(process.env.TEST_RUNS ?? 150);

// What the gateway loads on first use takes real time, which a simulation does not have.
beforeAll(async () => {
  for (const seed of [1, 2]) {
    await simulate(seed);
    await vi.dynamicImportSettled();
  }
});

test("a seed gives the same run each time", async () => {
  expect((await simulate(7)).story).toEqual((await simulate(7)).story);
});

test(
  `in ${SEEDS} runs, no write is applied twice or reported falsely, no answer is too old, each watched change acts once, and every request ends`,
  async () => {
    const failed = [];
    for (let seed = FIRST; seed < FIRST + SEEDS; seed++) {
      const { broken, story } = await simulate(seed);
      if (broken.length === 0) continue;
      if (failed.push(`seed ${seed}: ${broken[0]}`) === 1) console.error(story.join("\n"));
    }
    expect(failed).toEqual([]);
  },
  60_000 + SEEDS * 1000,
);

test("the runs reach the states that the promises are about", async () => {
  let stories = "";
  for (let seed = 1; seed <= 25; seed++) stories += (await simulate(seed)).story.join("\n");
  const states = [
    "(applied)",
    "hangs up",
    "restarts",
    '"skipped"',
    '"scheduled"',
    "204",
    "499 cancelled",
    "changes for time 3",
    "(a repeat)",
  ];
  const problems = ["upstream-timeout", "upstream-failed", "store-unavailable"];
  expect([...states, ...problems].filter((state) => !stories.includes(state))).toEqual([]);
});
