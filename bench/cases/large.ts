import { join } from "node:path";
import { startSecretsManager } from "../../test/support/runtimes/aws.ts";
import { startLambdaHost } from "../../test/support/runtimes/lambda.ts";
import { expecting, rowsResult, w3cResult } from "../harness/data.ts";
import { downloader } from "../harness/download.ts";
import { bundle, nodeGateway, workersGateway } from "../harness/gateways.ts";
import { benchProject } from "../harness/project.ts";
import { atLeast, check, figure, ratio } from "../harness/report.ts";
import { interleave, timed } from "../harness/rounds.ts";
import { flatten } from "../peers/flatten.js";

const UNCACHED = { ttl: "0s" };
const SMALL_HEAP = ["--max-old-space-size=128"];

/** A 20 MB result to `rows`. A runtime that cannot serve it fails the case. */
export async function large(bench) {
  const download = downloader("large");
  const speed = await compareSpeed(bench, download);

  const confined = await nodeGateway(bench, { ...UNCACHED, nodeOptions: SMALL_HEAP });
  await Promise.all([1, 2, 3, 4].map(() => download(confined)));
  const { peak } = await confined.memory();
  const inWorkerd = await download(await workersGateway(bench, UNCACHED));
  const onLambda = await download(await lambdaGateway(bench));

  return [
    speed,
    check("20 MB, four at once under a 128 MB heap", figure(peak, "MB resident"), "served", true),
    check("20 MB in workerd, first call", figure(inWorkerd, "ms"), "served", true),
    check("20 MB by the Lambda handler, first call", figure(onLambda, "ms"), "served", true),
  ];
}

/** The gateway also receives, gzips and sends. The plain way has its input in memory, and leaves its output there. */
async function compareSpeed(bench, download) {
  const input = w3cResult("large");
  const verify = expecting(rowsResult("large"));
  const gateway = await nodeGateway(bench, UNCACHED);
  const rate = (milliseconds) => input.length / 1000 / milliseconds;

  const { ours, plain } = await interleave(bench, {
    ours: async () => rate(await download(gateway)),
    async plain() {
      let output = "";
      const elapsed = await timed(() => {
        output = flatten(String(input));
      });
      verify(output);
      return rate(elapsed);
    },
  });
  return ratio("20 MB to `rows` / parse, map and stringify", [ours, plain], "MB/s", atLeast(1.2));
}

async function lambdaGateway(bench) {
  const { env } = bench.keep(await startSecretsManager({ TOKEN: bench.upstream.secret }));
  const file = join(await bundle(await benchProject(bench, UNCACHED), "lambda"), "index.mjs");
  return bench.keep(await startLambdaHost(file, { env, nodeOptions: SMALL_HEAP }));
}
