import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { startSecretsManager } from "../../test/support/runtimes/aws.ts";
import { startDynamo } from "../../test/support/runtimes/dynamo.ts";
import { EVENTS } from "../../test/support/runtimes/lambda-events.ts";
import { expecting, rowsResult, w3cResult } from "../harness/data.ts";
import { bundle } from "../harness/gateways.ts";
import { bareLambda } from "../harness/peers.ts";
import { adHocSearch, benchProject, searchPath, WITH_KEY } from "../harness/project.ts";
import { atMost, ratio } from "../harness/report.ts";
import { interleave } from "../harness/rounds.ts";

const INVOKE = join(import.meta.dirname, "../harness/invoke.js");

/** From the start of a Node process to the first answer of the Lambda bundle in it. */
export async function coldStart(bench) {
  const { keep, upstream } = bench;
  const secrets = keep(await startSecretsManager({ TOKEN: upstream.secret }));
  const table = keep(await startDynamo());
  const ours = join(await bundle(await benchProject(bench), "lambda"), "index.mjs");
  const [usual, tuned] = [await bareLambda(bench, "bare-lambda"), await bareLambda(bench, "tuned-lambda")];

  let starts = 0;
  const gateway = (env) => () => firstAnswer(ours, searchPath(++starts), env, rowsResult("small"));
  const bareEnv = { ...secrets.env, ENDPOINT: upstream.openUrl() };
  const peer = (file) => () => firstAnswer(file, `/sparql?${adHocSearch()}`, bareEnv, w3cResult("small"));
  const { alone, withTable, bare, barest } = await interleave(bench, {
    alone: gateway(secrets.env),
    withTable: gateway({ ...secrets.env, ...table.env }),
    bare: peer(usual),
    barest: peer(tuned),
  });
  return [
    ratio("Lambda cold start / a bare handler", [alone, bare], "ms", atMost(1.15)),
    ratio("The same, with a miss in DynamoDB and a write to it", [withTable, bare], "ms"),
    ratio("Lambda cold start / a handler without Hono or `fetch`", [alone, barest], "ms"),
  ];
}

async function firstAnswer(file, url, env, expected) {
  const rawHeaders = Object.entries({ host: "gateway.example.org", ...WITH_KEY }).flat();
  const event = EVENTS.url({ method: "GET", url, rawHeaders, bytes: Buffer.alloc(0), address: "127.0.0.1" });
  const { stdout } = await promisify(execFile)(process.execPath, [INVOKE, file, JSON.stringify(event)], { env });
  const { elapsed, answer } = JSON.parse(stdout.slice(stdout.lastIndexOf("\n")));
  expecting(expected)(answer.body);
  return elapsed;
}
