import { w3cResult } from "../harness/data.ts";
import { nodeGateway } from "../harness/gateways.ts";
import { trifid } from "../harness/peers.ts";
import { adHocSearch, WITH_KEY } from "../harness/project.ts";
import { atLeast, ratio } from "../harness/report.ts";
import { interleave } from "../harness/rounds.ts";
import { throughput } from "../harness/wrk.ts";

/** A query that the gateway has never seen, and so must parse and check, in each request. */
export async function adHoc(bench) {
  const [{ url }, proxy] = await Promise.all([nodeGateway(bench, { ttl: "0s" }), trifid(bench)]);
  const search = adHocSearch({ fresh: true });

  const rates = await interleave(bench, {
    gateway: await throughput(bench, `${url}/datasets/small/sparql?format=rows&${search}`, { headers: WITH_KEY }),
    trifid: await throughput(bench, `${proxy.url}/query?${search}`, { expected: w3cResult("small") }),
  });
  return [ratio("A new ad hoc query each time / Trifid", [rates.gateway, rates.trifid], "req/s", atLeast(1.1))];
}
