import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import { promisify } from "node:util";
import { afterAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { projectFolder } from "../support/folders.ts";
import { startGateway } from "../support/gateway.ts";
import { CLI } from "../support/runtimes/child.ts";
import { MANAGER, project, read, SECRETS, startUpstream } from "./project.ts";

const upstream = await startUpstream();

/** A proxy that passes plain http on to loopback, and refuses tunnels. */
const seen = [];
const proxy = createServer((request, response) => {
  const { method, url, headers } = request;
  seen.push({ origin: new URL(url).origin, login: headers["proxy-authorization"] });
  if (new URL(url).hostname !== "127.0.0.1") return response.writeHead(403).end();
  request.pipe(forward(url, { method, headers }, (got) => got.pipe(response.writeHead(got.statusCode, got.headers))));
}).on("connect", ({ url }, socket) => {
  seen.push({ tunnel: url });
  socket.end("HTTP/1.1 403 Forbidden\r\n\r\n");
});
await once(proxy.listen(0, "127.0.0.1"), "listening");
const ADDRESS = `127.0.0.1:${proxy.address().port}`;
const ON = { NODE_USE_ENV_PROXY: "1", HTTP_PROXY: `http://${ADDRESS}` };

beforeEach(() => void seen.splice(0));
afterAll(() => {
  proxy.close().closeAllConnections();
  return upstream.stop();
});

/** A child process gets these variables alone, and none of ours. */
async function start(env, target = upstream) {
  const gateway = await startGateway({ runtime: "node", env, ...project(target) });
  onTestFinished(gateway.stop);
  return gateway;
}

test.each([
  ["is followed, also to loopback", ON, true],
  ["is followed in lower case", { NODE_USE_ENV_PROXY: "1", http_proxy: ON.HTTP_PROXY }, true],
  ["is ignored without NODE_USE_ENV_PROXY", { HTTP_PROXY: ON.HTTP_PROXY }, false],
  ["is passed by for a host in NO_PROXY", { ...ON, NO_PROXY: "example.org, 127.0.0.1" }, false],
])("a proxy %s", async (_what, env, used) => {
  expect(await read(await start(env), "a")).toMatchObject({ status: 200, value: "first" });
  expect(seen).toEqual(used ? [{ origin: upstream.url }] : []);
});

test("calls to AWS go through it too, with its login", async () => {
  const gateway = await start({ ...ON, HTTP_PROXY: `http://me:p%40ss@${ADDRESS}`, SECRETS_STORE: "aws" });
  expect((await read(gateway, "a")).status).toBe(200);
  const origins = [gateway.env.AWS_ENDPOINT_URL_SECRETS_MANAGER, upstream.url];
  expect(seen).toEqual(origins.map((origin) => ({ origin, login: `Basic ${btoa("me:p@ss")}` })));
});

test("https goes through a tunnel, and a write whose tunnel is refused was never sent", async () => {
  const url = upstream.url.replace("http:", "https:");
  const gateway = await start({ NODE_USE_ENV_PROXY: "1", HTTPS_PROXY: ON.HTTP_PROXY }, { url });
  const { body } = await gateway.raw("/datasets/d/queries/record?text=a", { method: "POST", ...MANAGER });
  expect(JSON.parse(body).detail).toContain("cannot be reached");
  expect(seen).toEqual([{ tunnel: new URL(url).host }]);
});

test("a command follows it as the server does", async () => {
  const { config, files } = project(upstream);
  const options = { cwd: await projectFolder(config, files), env: { ...ON, ...SECRETS } };
  const { stdout } = await promisify(execFile)(process.execPath, [CLI, "query", "SELECT ?x { ?x ?p ?o }"], options);
  expect(stdout).toContain("first");
  expect(seen).toEqual([{ origin: upstream.url }]);
});
