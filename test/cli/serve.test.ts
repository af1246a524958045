import { once } from "node:events";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { connect } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { SECRET, standard } from "../hooks/project.ts";
import { projectFolder } from "../support/folders.ts";
import { CLI, startChild } from "../support/runtimes/child.ts";
import { reply, startServer, table } from "../support/server.ts";
import { command } from "./command.ts";

const soon = (read) => expect.poll(read, { timeout: 30_000 });

function configFor(upstream) {
  return {
    upstreams: { u: upstream },
    datasets: { d: { upstream: "u", queries: "queries" } },
    callers: { all: { anonymous: true, grants: { d: "guest" } } },
  };
}

async function serve(cwd, ...options) {
  const server = await startChild([CLI, "serve", "--port", "0", ...options], { cwd });
  onTestFinished(server.stop);
  const ask = async (name) => {
    const response = await fetch(`${server.url}/datasets/d/queries/${name}?column=x`);
    return response.ok ? response.json() : (await response.json()).code;
  };
  return { ...server, ask };
}

/** A gateway with one request under way, which `finish` lets the upstream answer. */
async function busyGateway() {
  const arrived = Promise.withResolvers();
  const upstream = await startServer((_, response) => arrived.resolve(response));
  onTestFinished(upstream.stop);
  const server = await serve(
    await projectFolder(configFor({ kind: "sparql", url: upstream.url }), { "queries/a.rq": "SELECT ?x {}" }),
  );
  const answer = server.ask("a").catch(() => "cut off");
  const held = await arrived.promise;
  return { ...server, answer, exit: once(server.child, "exit"), finish: () => reply(held, table("late")) };
}

async function listens(url) {
  const socket = connect(new URL(url).port, "127.0.0.1");
  const connected = await once(socket, "connect").catch(() => undefined);
  socket.destroy();
  return connected !== undefined;
}

test("at SIGTERM it stops listening, answers what is under way, and exits with 0", async () => {
  const { url, child, answer, exit, finish } = await busyGateway();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  child.kill("SIGTERM");
  await soon(() => listens(url)).toBe(false);
  child.kill("SIGTERM");
  finish();
  expect([await answer, await exit]).toEqual([["late"], [0, null]]);
});

test("a second Ctrl-C does not wait", async () => {
  const { url, child, answer, exit, output } = await busyGateway();
  child.kill("SIGINT");
  await soon(() => listens(url)).toBe(false);
  const impatience = setInterval(() => child.kill("SIGINT"), 100);
  onTestFinished(() => clearInterval(impatience));
  expect([await answer, await exit]).toEqual(["cut off", [1, null]]);
  await soon(output).toContain("Stopped with requests unanswered.");
});

test("--watch follows queries, data and config, and keeps the last good ones after a faulty edit", async () => {
  const cwd = await projectFolder(configFor({ kind: "local", files: ["data.ttl"] }), {
    "data.ttl": "<urn:a> <urn:b> 1 .",
    "queries/a.rq": "SELECT ?x { ?s ?p ?x }",
  });
  const { ask, output } = await serve(cwd, "--watch");
  const save = async (path, text) => {
    await writeFile(join(cwd, "draft"), text);
    await rename(join(cwd, "draft"), join(cwd, path));
  };
  expect(await ask("a")).toEqual([1]);

  await save("data.ttl", "<urn:a> <urn:b> 2 .");
  await soon(() => ask("a")).toEqual([2]);

  await mkdir(join(cwd, "queries/new"));
  await save("queries/new/b.rq", "SELECT ?x {\n  BIND (3 AS }");
  await soon(output).toMatch(/queries\/new\/b\.rq:2:\d+ .*\nStill serving/);
  expect(await ask("a")).toEqual([2]);
  await save("queries/new/b.rq", "SELECT ?x { BIND (3 AS ?x) }");
  await soon(() => ask("new/b")).toEqual([3]);

  const config = await readFile(join(cwd, "gateway.yaml"), "utf8");
  await rm(join(cwd, "gateway.yaml"));
  await soon(output).toContain("gateway.yaml does not exist");
  expect(await ask("a")).toEqual([2]);
  await save("gateway.yaml", config.replace("d: guest", "{}"));
  await soon(() => ask("a")).toBe("unauthenticated");
});

test("under --watch, a write that ends after a reload purges the new cache, and is not repeated", async () => {
  let data = "old";
  const writes = [];
  const upstream = await startServer(({ body }, response) =>
    body.includes("INSERT") ? writes.push(response) : reply(response, table(data)),
  );
  onTestFinished(upstream.stop);
  const hooks = { h: { verify: { scheme: "standard-webhooks", secret: "HOOK" }, actions: [{ run: "d/write" }] } };
  const cwd = await projectFolder(
    { ...configFor({ kind: "sparql", url: upstream.url }), hooks },
    { "queries/a.rq": "SELECT ?x {}", "queries/write.ru": "INSERT DATA { <a:s> <a:p> 1 }", ".env": `HOOK=${SECRET}` },
  );
  const { url, ask } = await serve(cwd, "--watch");
  const headers = standard("{}");
  const deliver = async () =>
    (await (await fetch(`${url}/hooks/h`, { method: "POST", headers, body: "{}" })).json()).actions[0].outcome;

  const delivery = deliver();
  await soon(() => writes.length).toBe(1);
  await writeFile(join(cwd, "queries/b.rq"), "SELECT ?x {}");
  await soon(() => ask("b")).toEqual(["old"]);
  data = "new";
  writes[0].writeHead(204).end();
  expect([await delivery, await ask("b"), await deliver()]).toEqual(["done", ["new"], "skipped"]);
});

test("a faulty config and a port in use each end it with the cause", async () => {
  const taken = await startServer();
  onTestFinished(taken.stop);
  const config = { upstreams: { u: { kind: "sparql", url: taken.url } } };
  const busy = await command(["serve", "--port", new URL(taken.url).port], { cwd: await projectFolder(config) });
  expect(busy).toEqual({ code: 1, stdout: "", stderr: expect.stringContaining("It is in use") });
  const faulty = await command(["serve", "--watch", "--port", "0"], {
    cwd: await projectFolder({ ...config, dataset: 1 }),
  });
  expect(faulty).toEqual({ code: 1, stdout: "", stderr: expect.stringContaining('Did you mean "datasets"?') });
});
