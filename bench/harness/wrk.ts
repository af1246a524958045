import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { expecting, rowsResult } from "./data.ts";
import { answerTo } from "./download.ts";
import { scratchFolder } from "./processes.ts";

const SCRIPT = join(import.meta.dirname, "wrk.lua");
const CONNECTIONS = 32;
const NUMBERS_PER_TURN = 1e7;
/** V8 is still compiling a path that runs once a request until it has had about this many. */
const WARM = 20_000;

let turns = 0;

/**
 * Prepares to load a URL, and gives a function that does so for one turn and tells `{ requests, rate }`.
 * A `{n}` in the URL is a number that is never used twice: each such request must reach the upstream. Without one,
 * none may. The first answer is checked against `expected`, and every later one against the bytes of the first.
 */
export async function prepareLoad(bench, url, { headers = {}, expected = rowsResult("small") } = {}) {
  const { upstream, seconds } = bench;
  const once = (n) => answerTo(url.replaceAll("{n}", n), headers, { reset: true });
  // Twice, since a hit may be compressed where its miss was not.
  await once(++turns * NUMBERS_PER_TURN);
  const first = await once(++turns * NUMBERS_PER_TURN);
  expecting(expected)(first.text);
  const file = join(await scratchFolder(bench), "answer");
  await writeFile(file, first.bytes);

  const flags = ["-t1", `-c${CONNECTIONS}`, `-d${seconds}s`, "--timeout=30s", `--script=${SCRIPT}`];
  for (const [name, value] of Object.entries(headers)) flags.push(`--header=${name}: ${value}`);

  return async () => {
    const before = upstream.calls;
    const { stdout } = await promisify(execFile)("wrk", [...flags, url, "--", file, `${++turns * NUMBERS_PER_TURN}`]);
    const [, ...tally] = /^tally (\d+) (\d+) (\d+) (.*)/ms.exec(stdout);
    const [requests, microseconds, failures] = tally.map(Number);
    assert(failures === 0, `${failures} of ${requests} requests to ${url} failed. ${tally[3]}`);

    const calls = upstream.calls - before;
    assert(url.includes("{n}") ? calls >= requests : calls === 0, `${requests} requests made ${calls} upstream calls.`);
    // wrk hangs up on requests that are under way. They must not run on into the next contender's turn.
    await once(turns * NUMBERS_PER_TURN);
    return { requests, rate: (requests / microseconds) * 1e6 };
  };
}

/** A contender for `interleave`, whose figure is requests a second. */
export async function throughput(bench, url, options) {
  const load = await prepareLoad(bench, url, options);
  for (let sent = 0; sent < WARM && !bench.quick; ) sent += (await load()).requests;
  return async () => (await load()).rate;
}
