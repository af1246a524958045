// What a function loads on the way to its first answer.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, expect, test } from "vitest";
import { writeProject } from "../support/gateway.ts";
import { startSecretsManager } from "../support/runtimes/aws.ts";
import { quickBundle } from "../support/runtimes/bundle.ts";
import { startDynamo } from "../support/runtimes/dynamo.ts";
import { EVENTS } from "../support/runtimes/lambda-events.ts";
import { find, ORIGIN, project, SECRETS, startUpstream } from "./project.ts";

const [upstream, secrets, store] = await Promise.all([startUpstream(), startSecretsManager(SECRETS), startDynamo()]);
const { config, files } = project(upstream);
const folder = await writeProject(config, files);
const index = join(await quickBundle(folder, "lambda"), "index.mjs");
afterAll(() => Promise.all([upstream.stop(), secrets.stop(), store.stop(), rm(folder, { recursive: true })]));

const FIRST_CALL = `
  const files = [];
  process.getBuiltinModule("node:module").registerHooks({ load: (url, _, next) => (files.push(url), next(url)) });
  const { handler } = await import(process.argv[1]);
  const answer = await handler(JSON.parse(process.argv[2]), {});
  const hasFetch = process.moduleLoadList.some((name) => name.includes("undici"));
  console.log(JSON.stringify({ answer, hasFetch, files: files.filter((url) => url.startsWith("file:")) }));
  process.exit();
`;

async function firstCall(headers, { method = "GET", env } = {}) {
  const event = EVENTS.url({ method, url: find("a"), rawHeaders: ["host", "example.org"], bytes: Buffer.alloc(0) });
  Object.assign(event.headers, headers);
  const options = { env: { ...secrets.env, ...env } };
  const call = ["--input-type=module", "-e", FIRST_CALL, index, JSON.stringify(event)];
  const { stdout } = await promisify(execFile)(process.execPath, call, options);
  return JSON.parse(stdout.trim().split("\n").at(-1));
}

test.each([
  ["no table", undefined],
  ["a table", store.env],
])("a first read with %s loads a dozen files at most, and no undici: neither ours nor Node's", async (_, env) => {
  const { answer, hasFetch, files } = await firstCall({ origin: ORIGIN, "accept-encoding": "gzip, br" }, { env });
  expect([JSON.parse(answer.body).rows, hasFetch]).toEqual([[{ x: "first" }], false]);
  expect(files).toContainEqual(expect.stringContaining("index.mjs"));
  expect(files.length).toBeLessThanOrEqual(12);
  const code = files.map((url) => readFileSync(new URL(url), "utf8")).join();
  expect(["UND_ERR_HEADERS_OVERFLOW", "DynamoDB_20120810"].map((mark) => code.includes(mark))).toEqual([false, !!env]);
});

test("a header that is padded, doubled or invalid is read by the web's rules", async () => {
  const padded = await firstCall({ origin: ` ${ORIGIN} ` });
  expect([padded.answer.headers["access-control-allow-origin"], padded.hasFetch]).toEqual([ORIGIN, true]);
  const doubled = await firstCall({ Accept: "text/csv", accept: "image/png" });
  expect(doubled.answer.headers["content-type"]).toContain("text/csv");
  expect((await firstCall({ origin: "a\nb" })).answer.statusCode).toBe(400);
});
