import { gunzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { startGateway } from "../support/gateway.ts";
import { find, project, startUpstream } from "./project.ts";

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

test("an upstream that is out shows as a status of Cloudflare's", async () => {
  upstream.respond = (_request, response) => response.socket.resetAndDestroy();
  const broken = JSON.parse((await gateway.raw(find("broken"))).body);
  await upstream.stop();
  const refused = JSON.parse((await gateway.raw(find("refused"))).body);
  expect(broken).toMatchObject({ status: 502, code: "upstream-failed", upstreamStatus: 520 });
  expect(refused).toMatchObject({ status: 502, code: "upstream-failed", upstreamStatus: 521 });
});
