import type { z } from "zod";
import type { CachePolicy, RateLimit } from "../../model/manifest.ts";
import { matching, section } from "./parts.ts";

const DAY = 86_400_000;

/** Each unit, as a pattern. `M` might be months, and `Mb` bits, so those are none. */
const MILLISECONDS = {
  "ms|msecs?|milliseconds?": 1,
  "[sS](?:ec(?:ond)?s?)?": 1000,
  "m|[mM]in(?:ute)?s?": 60_000,
  "[hH](?:(?:ou)?rs?)?": 3_600_000,
  "[dD](?:ays?)?": DAY,
  "w|[wW]eeks?": 7 * DAY,
};
const BYTES = {
  "B|bytes?": 1,
  "[kK]B|kb|kilobytes?": 1e3,
  "MB|mb|megabytes?": 1e6,
  "GB|gb|gigabytes?": 1e9,
  KiB: 2 ** 10,
  MiB: 2 ** 20,
  GiB: 2 ** 30,
};
const NUMBER = "[0-9]{1,12}(?:\\.[0-9]{1,6})?";

function measure(written: string, units: Record<string, number>): number {
  const [, amount, unit = ""] = /^([\d.]*)\s*(.*)$/.exec(written) ?? [];
  const factor = Object.entries(units).find(([pattern]) => new RegExp(`^(?:${pattern})$`).test(unit))?.[1];
  return Math.round(Number(amount || 1) * (factor ?? Number.NaN));
}

function anyOf(units: Record<string, number>): string {
  return `(?:${Object.keys(units).join("|")})`;
}

function quantity(units: Record<string, number>, advice: string): z.ZodType<number, string> {
  const pattern = new RegExp(`^${NUMBER}\\s*${anyOf(units)}$`);
  return matching(pattern, advice).transform((written) => measure(written, units));
}

const duration = quantity(MILLISECONDS, "Write a duration with its unit, as in 0s, 500ms, 30s, 5m, 1h or 1d.");

// Timers overflow at 25 days, and would fire at once.
export const timeout = duration.refine((time) => time > 0 && time <= DAY, "Write a duration from 1ms to 1d.");

export const purgeWithin = duration.refine(
  (time) => time >= 1000 && time <= DAY / 24,
  "Write a duration from 1s to 1h.",
);

export const interval = duration.refine((time) => time >= 1000 && time <= 7 * DAY, "Write a duration from 1s to 7d.");

const lifetime = duration.refine((time) => time <= 365 * DAY, "Write a duration of at most 365d.");

export const size = quantity(BYTES, "Write a size with its unit, as in 64kB or 8MB.").refine(
  (bytes) => bytes > 0,
  "Write a size of at least 1B.",
);

export const rateLimit = matching(
  new RegExp(`^[0-9]{1,9}\\s*(?:/|per)\\s*(?:${NUMBER}\\s*)?${anyOf(MILLISECONDS)}$`),
  "Write a number of requests and a period, as in 600/1m.",
)
  .transform((written): RateLimit => {
    const [requests, period = ""] = written.split(/\/|per/);
    return { requests: Number(requests), period: measure(period.trim(), MILLISECONDS) };
  })
  .refine(({ requests, period }) => requests > 0 && period > 0 && period <= DAY, {
    error: "Allow at least one request, in a period from 1ms to 1d.",
  });

export const cacheSettings = section({
  ttl: lifetime.optional().describe("How long an answer stays fresh. 0s turns the cache off. Default: 5m."),
  staleWhileRevalidate: lifetime
    .optional()
    .describe("How long after that the old answer is given while a new one is fetched. Default: 0s."),
  staleIfError: lifetime
    .optional()
    .describe("How long after `ttl` the old answer is given when the upstream fails. Default: 0s."),
  browserTtl: lifetime.optional().describe("How long a browser may reuse an answer without asking. Default: 0s."),
});

export const DEFAULT_CACHE: CachePolicy = { ttl: 300_000, staleWhileRevalidate: 0, staleIfError: 0, browserTtl: 0 };
