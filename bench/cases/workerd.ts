import { workersGateway } from "../harness/gateways.ts";
import { bareWorker } from "../harness/peers.ts";
import { searchPath, WITH_KEY } from "../harness/project.ts";
import { atLeast, ratio } from "../harness/report.ts";
import { interleave } from "../harness/rounds.ts";
import { throughput } from "../harness/wrk.ts";

/** A cache hit in workerd. */
export async function workerd(bench) {
  const load = ({ url }) => throughput(bench, url + searchPath("Sign"), { headers: WITH_KEY });
  const { gateway, quiet, bare, logging } = await interleave(bench, {
    gateway: await load(await workersGateway(bench)),
    quiet: await load(await workersGateway(bench, { settings: { log: { requests: "errors" } } })),
    bare: await load(await bareWorker(bench)),
    logging: await load(await bareWorker(bench, { logs: true })),
  });
  return [
    ratio("Hit in workerd, logging errors alone / a bare Worker", [quiet, bare], "req/s", atLeast(0.7)),
    ratio("Hit in workerd, logging all / a bare Worker that logs a line", [gateway, logging], "req/s"),
  ];
}
