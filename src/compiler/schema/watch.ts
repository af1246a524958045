import type { z } from "zod";
import { actions } from "./hook.ts";
import { section, text } from "./parts.ts";
import { interval } from "./units.ts";

export const watchSettings = section({
  every: interval.describe("How often to look. At least 1m in a build."),
  versions: text.optional().describe("A dataset whose list of versions is watched."),
  query: text.optional().describe("A stored query, DATASET/QUERY, whose answer is watched."),
  actions: actions.describe("What a change does, in this order."),
});

export type WatchSettings = z.output<typeof watchSettings>;
