import { answerTo } from "../harness/download.ts";
import { nodeGateway } from "../harness/gateways.ts";
import { startIssuer } from "../harness/issuer.ts";
import { bareHono, forwarder, nginx } from "../harness/peers.ts";
import { adHocSearch, BROWSER, searchPath, WITH_KEY } from "../harness/project.ts";
import { atLeast, ratio } from "../harness/report.ts";
import { interleave } from "../harness/rounds.ts";
import { throughput } from "../harness/wrk.ts";

/** A cache hit on Node. */
export async function hit(bench) {
  const issuer = await startIssuer(bench);
  const { url } = await nodeGateway(bench, { jwt: issuer.jwt });
  const hono = await bareHono(bench);
  const cache = await nginx(bench, (await forwarder(bench)).url);
  const stored = searchPath("Sign");

  const rates = await interleave(bench, {
    key: await throughput(bench, url + stored, { headers: WITH_KEY }),
    jwt: await throughput(bench, url + stored, { headers: issuer.headers }),
    browser: await throughput(bench, url + stored, { headers: BROWSER }),
    adHoc: await throughput(bench, `${url}/datasets/small/sparql?format=rows&${adHocSearch()}`, { headers: WITH_KEY }),
    hono: await throughput(bench, hono.url + stored, { headers: WITH_KEY }),
    nginx: await throughput(bench, `${cache.url}/small?query=Sign`, { headers: WITH_KEY }),
  });
  const [plain, gzipped] = await Promise.all([WITH_KEY, BROWSER].map((headers) => answerTo(url + stored, headers)));
  return [
    ratio("Hit with an API key / bare Hono on the same server", [rates.key, rates.hono], "req/s", atLeast(0.8)),
    ratio("Hit with an API key / nginx", [rates.key, rates.nginx], "req/s", atLeast(0.6)),
    ratio("Hit with a JWT / with an API key", [rates.jwt, rates.key], "req/s", atLeast(0.85)),
    ratio("Hit on ad hoc SPARQL / on a stored query", [rates.adHoc, rates.key], "req/s", atLeast(0.85)),
    ratio("Hit that takes gzip / one that does not", [rates.browser, rates.key], "req/s"),
    ratio("The same, in bytes", [[gzipped.bytes.length], [plain.bytes.length]], "B"),
  ];
}
