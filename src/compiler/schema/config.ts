import { z } from "zod";
import { callerSettings } from "./caller.ts";
import { datasetSettings } from "./dataset.ts";
import { hookSettings } from "./hook.ts";
import { dictionary, name, section, wholeNumber } from "./parts.ts";
import { purgeWithin, size } from "./units.ts";
import { upstreamSettings } from "./upstream.ts";
import { watchSettings } from "./watch.ts";

export const limitSettings = section({
  querySize: size.prefault("1MB").describe("The longest query or update."),
  nesting: wholeNumber(1, 1000).default(200).describe("How deep the brackets of a query may nest."),
  bodySize: size.prefault("10MB").describe("The largest request body."),
  resultSize: size.prefault("256MB").describe("The largest result from an upstream, once decoded."),
  memoryCache: size.prefault("32MB").describe("How much each instance caches in memory."),
});

export const purgeSetting = purgeWithin
  .prefault("2s")
  .describe("How long a purge may take to hold on other instances. Within it, a hit waits for no store.");

export const logSettings = section({
  requests: z.enum(["all", "errors"]).default("all").describe("Which requests get a line in the log."),
});

// A section whose entries are all commented out is null.
export const configSettings = section({
  upstreams: dictionary(name, upstreamSettings)
    .refine((upstreams) => upstreams.size > 0, "Name at least one upstream.")
    .describe("The services and files that hold the data, by name."),
  datasets: dictionary(name, datasetSettings).nullish().describe("What callers query, at /datasets/NAME."),
  callers: dictionary(name, callerSettings).nullish().describe("Who may call, and what they may do."),
  hooks: dictionary(name, hookSettings).nullish().describe("Webhook targets, at /hooks/NAME."),
  watches: dictionary(name, watchSettings).nullish().describe("What the gateway looks at for changes, and does then."),
  limits: limitSettings.nullish().describe("Bounds on requests, results and memory."),
  purgeWithin: purgeSetting,
  log: logSettings.nullish().describe("What is logged."),
  console: z.boolean().default(true).describe("Whether the console is served at /."),
});
