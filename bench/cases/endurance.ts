import { nodeGateway } from "../harness/gateways.ts";
import { searchPath, WITH_KEY } from "../harness/project.ts";
import { check, figure, median } from "../harness/report.ts";
import { prepareLoad } from "../harness/wrk.ts";

const MOST_GROWTH = 1.1;
const MOST_MEGABYTES = 250;

/** Distinct requests with the cache on, so that each one is stored and soon pushes another out. */
export async function endurance(bench) {
  const total = bench.quick ? 4000 : 200_000;
  const gateway = await nodeGateway(bench);
  const load = await prepareLoad(bench, gateway.url + searchPath("{n}"), { headers: WITH_KEY });

  const samples = [];
  for (let sent = 0; sent < total || samples.length < 4; ) {
    sent += (await load()).requests;
    samples.push((await gateway.memory()).now);
  }

  const boundary = (quarter) => Math.round((samples.length * quarter) / 4);
  const quarters = [0, 1, 2, 3].map((quarter) => median(samples.slice(boundary(quarter), boundary(quarter + 1))));
  return [
    check(
      `${figure(total, "distinct requests")} with no error, memory in each quarter`,
      `${quarters.map(Math.round).join(", ")} MB`,
      `last ≤ ${MOST_GROWTH} × second, and ≤ ${MOST_MEGABYTES} MB`,
      quarters[3] <= Math.min(quarters[1] * MOST_GROWTH, MOST_MEGABYTES),
    ),
  ];
}
