// A Lambda bundle sends with Node's own HTTP client, where `serve` has undici.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { createServer } from "node:https";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { startGateway, writeProject } from "../support/gateway.ts";
import { reply, table } from "../support/server.ts";
import { find, MANAGER, PATIENTLY, project, read, startUpstream } from "./project.ts";

const folder = await writeProject({});
const [key, cert] = ["key.pem", "cert.pem"].map((name) => join(folder, name));
const subject = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"];
execFileSync("openssl", ["req", "-x509", "-newkey", "ed25519", "-nodes", "-keyout", key, "-out", cert, ...subject], {
  stdio: "ignore",
});
afterAll(() => rm(folder, { recursive: true }));

async function start(upstream, env, settings) {
  const options = project(upstream);
  Object.assign(options.config.upstreams.store, settings);
  const gateway = await startGateway({ runtime: "lambda", env, ...options });
  onTestFinished(gateway.stop);
  return gateway;
}

async function startSecure() {
  const seen = { connections: 0, requests: 0 };
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (_request, response) => {
    seen.requests++;
    reply(response, gzipSync(table("secure")), { headers: { "content-encoding": "gzip" } });
  }).on("secureConnection", () => seen.connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `https://127.0.0.1:${server.address().port}`, seen };
}

test("calls over TLS share one connection", async () => {
  const upstream = await startSecure();
  const gateway = await start(upstream, { NODE_EXTRA_CA_CERTS: cert });
  for (const text of ["a", "b", "c"]) expect((await read(gateway, text)).value).toBe("secure");
  expect(upstream.seen).toEqual({ connections: 1, requests: 3 });
});

test("an upstream whose certificate is not trusted gets nothing, and a write is known to be unsent", async () => {
  const upstream = await startSecure();
  const gateway = await start(upstream);
  const { status, body } = await gateway.raw("/datasets/d/queries/record?text=a", { method: "POST", ...MANAGER });
  expect([status, JSON.parse(body).detail]).toEqual([502, expect.stringContaining("cannot be reached")]);
  expect(upstream.seen.requests).toBe(0);
});

test("a body goes with its length in bytes, and an answer that breaks off or stalls is refused", async () => {
  const upstream = await startUpstream();
  onTestFinished(upstream.stop);
  const gateway = await start(upstream, {}, { timeout: "3s" });
  await gateway.fetch(find("Coëvorden"));
  const { headers, bytes, body } = upstream.requests.at(-1);
  expect([headers["content-length"], body]).toEqual([`${bytes.length}`, expect.stringContaining("Coëvorden")]);

  const begin = (response, then) =>
    response.writeHead(200, { "content-type": "application/sparql-results+json" }).write(table("a"), then);
  upstream.respond = (_request, response) => begin(response, () => response.destroy());
  expect(await read(gateway, "broken")).toMatchObject({ status: 502, code: "upstream-failed" });

  let isClosed = false;
  upstream.respond = (_request, response) => begin(response.on("close", () => (isClosed = true)));
  expect(await read(gateway, "stalled")).toMatchObject({ status: 504, code: "upstream-timeout" });
  await expect.poll(() => isClosed, PATIENTLY).toBe(true);
});
