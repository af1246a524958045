import { rowsResult, w3cResult } from "../harness/data.ts";
import { nodeGateway } from "../harness/gateways.ts";
import { forwarder, trifid } from "../harness/peers.ts";
import { adHocSearch, BROWSER, searchPath, WITH_KEY } from "../harness/project.ts";
import { atLeast, ratio } from "../harness/report.ts";
import { interleave } from "../harness/rounds.ts";
import { throughput } from "../harness/wrk.ts";

/** A stored query that reaches the upstream. Its parameter varies, so that each request is planned anew. */
export async function uncached(bench) {
  const [gateway, caching, proxy, byHand] = await Promise.all([
    nodeGateway(bench, { ttl: "0s" }),
    nodeGateway(bench),
    trifid(bench),
    forwarder(bench),
  ]);
  const search = adHocSearch({ fresh: true });
  const ragged = { expected: rowsResult("ragged") };

  const rates = await interleave(bench, {
    gateway: await throughput(bench, gateway.url + searchPath("{n}"), { headers: WITH_KEY }),
    trifid: await throughput(bench, `${proxy.url}/query?${search}`, { expected: w3cResult("small") }),
    forwarder: await throughput(bench, `${byHand.url}/small?${search}`),
    ragged: await throughput(bench, gateway.url + searchPath("{n}", "ragged"), { headers: WITH_KEY, ...ragged }),
    raggedByHand: await throughput(bench, `${byHand.url}/ragged?${search}`, ragged),
    miss: await throughput(bench, caching.url + searchPath("{n}"), { headers: WITH_KEY }),
    browser: await throughput(bench, caching.url + searchPath("{n}"), { headers: BROWSER }),
  });
  return [
    ratio("Cache off / Trifid", [rates.gateway, rates.trifid], "req/s", atLeast(1.4)),
    ratio("Cache off / the forwarder", [rates.gateway, rates.forwarder], "req/s", atLeast(1.1)),
    ratio("The same with ragged rows", [rates.ragged, rates.raggedByHand], "req/s", atLeast(1)),
    ratio("A miss, which is stored / cache off", [rates.miss, rates.gateway], "req/s"),
    ratio("A miss that takes gzip / one that does not", [rates.browser, rates.miss], "req/s"),
  ];
}
