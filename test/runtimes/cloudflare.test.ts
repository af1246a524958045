import { gunzipSync } from "node:zlib";
import { sign } from "@octokit/webhooks-methods";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { startGateway } from "../support/gateway.ts";
import { find, project, read, SECRETS, startUpstream } from "./project.ts";

const upstream = await startUpstream();
const gateway = await startGateway({ runtime: "workers", ...project(upstream) });
afterAll(() => Promise.all([gateway.stop(), upstream.stop()]));

test.each([
  [undefined, undefined],
  ["identity", undefined],
  ["gzip;q=0, br", undefined],
  ["gzip", "gzip"],
])("a client that accepts %s gets the encoding %s, whatever Cloudflare wrote", async (accepted, encoding) => {
  upstream.data = "x".repeat(200_000);
  const headers = { "accept-encoding": accepted, "content-type": "application/json" };
  const answer = await gateway.raw("/datasets/d/queries/find", { method: "POST", headers, body: '{"text": "large"}' });
  expect(answer.headers["content-encoding"]).toBe(encoding);
  expect(JSON.parse(`${encoding ? gunzipSync(answer.bytes) : answer.bytes}`).rows).toEqual([{ x: upstream.data }]);
});

test("a GET to an upstream passes Cloudflare's cache by", async () => {
  const options = project(upstream);
  options.config.upstreams.store.queryMethod = "get";
  const other = await startGateway({ runtime: "workers", ...options });
  onTestFinished(other.stop);
  expect((await read(other, "a")).status).toBe(200);
  // This is how workerd shows `cache: "no-store"` to a server.
  expect(upstream.requests.at(-1).headers["cache-control"]).toBe("no-cache");
});

test("a read that Cloudflare gave up on is a timeout", async () => {
  upstream.respond = (_request, response) => response.writeHead(524).end();
  expect(await read(gateway, "slow")).toMatchObject({ status: 504, code: "upstream-timeout" });
});

test.each([
  ["refused", 200],
  ["broken", 502],
])("a hook's write whose connection was %s is redelivered with %i, and arrives once", async (text, status) => {
  const body = JSON.stringify({ text: `hook-${text}` });
  const headers = { "content-type": "application/json", "x-hub-signature-256": await sign(SECRETS.HOOK_SECRET, body) };
  const deliver = async () => (await gateway.raw("/hooks/record", { method: "POST", headers, body })).status;

  upstream.respond = (_request, response) => response.socket.resetAndDestroy();
  if (text === "refused") await upstream.stop();
  expect(await deliver()).toBe(502);
  if (text === "refused") await upstream.resume();
  upstream.reset();
  expect([await deliver(), upstream.callsFor(`hook-${text}`)]).toEqual([status, 1]);
});

test("an upstream that is out shows as a status of Cloudflare's", async () => {
  upstream.respond = (_request, response) => response.socket.resetAndDestroy();
  const broken = JSON.parse((await gateway.raw(find("broken"))).body);
  await upstream.stop();
  const refused = JSON.parse((await gateway.raw(find("refused"))).body);
  expect(broken).toMatchObject({ status: 502, code: "upstream-failed", upstreamStatus: 520 });
  expect(refused).toMatchObject({ status: 502, code: "upstream-failed", upstreamStatus: 521 });
});
