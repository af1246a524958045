import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";
import { NODE_COMPILE_CACHE } from "./test/support/runtimes/child.ts";

// Each of these needs something that `npm ci` does not bring, and so has a script of its own.
const apart = ["data", "stores", "browser", "package"];

// These replace the global timers, which what another file has left running would then use too.
const fakeTimers = ["test/simulation/*.test.ts", "test/faults/isolation.test.ts", "test/memory/budget.test.ts"];

// Without an earlier run, Vitest starts with the largest files, and one of these would be left running alone.
const slowest = /\/(?:small-heap|cli\/clients|story|closed-dataset|client|large-changes|differential|model)\.test\.ts$/;

class SlowestFirst extends BaseSequencer {
  async sort(files) {
    // A worker ends when the next file is of another project, so each project stays together.
    const projects = Map.groupBy(await super.sort(files), ({ project }) => project);
    const rank = ({ moduleId }) => (slowest.test(moduleId) ? 0 : 1);
    return [...projects.values()].flatMap((own) => own.sort((a, b) => rank(a) - rank(b)));
  }
}

const project = (name, include, options) => ({
  test: {
    name,
    include,
    // Files share a process, and with it the loaded modules and the compiled bundles.
    isolate: false,
    env: { NODE_COMPILE_CACHE },
    testTimeout: 60_000,
    hookTimeout: 180_000,
    ...options,
  },
});

export default defineConfig({
  test: {
    // Enough to keep two cores busy, as many files wait for a timeout.
    maxWorkers: 4,
    sequence: { sequencer: SlowestFirst },
    globalSetup: "test/support/compile-cache.ts",
    projects: [
      project("main", ["test/**/*.test.ts"], { exclude: [...fakeTimers, ...apart.map((name) => `test/${name}/**`)] }),
      project("fake-timers", fakeTimers, { isolate: true }),
      ...apart.map((name) => project(name, [`test/${name}/**/*.test.ts`])),
    ],
  },
});
