// How `serve` deals with those at the other end of its sockets and pipes.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { request } from "node:http";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { startGateway } from "../support/gateway.ts";
import { reply, startServer, table } from "../support/server.ts";

const soon = (read, timeout = 30_000) => expect.poll(read, { timeout });

async function serve(respond) {
  const upstream = await startServer(respond);
  const config = {
    upstreams: { u: { kind: "sparql", url: upstream.url } },
    datasets: { d: { upstream: "u", queries: "queries" } },
    callers: { all: { anonymous: true, grants: { d: "publisher" } } },
    hooks: { h: { verify: { scheme: "token", secret: "HOOK" }, actions: [{ run: "d/first" }, { run: "d/second" }] } },
  };
  const files = {
    "queries/read.rq": "SELECT ?x {}",
    "queries/slow.rq": "SELECT ?x { ?x <a:slow> 1 }",
    "queries/first.ru": "INSERT DATA { <a:s> <a:p> 1 }",
    "queries/second.ru": "INSERT DATA { <a:s> <a:p> 2 }",
  };
  const gateway = await startGateway({ config, files, secrets: { HOOK: "the secret of this hook" } });
  return { ...gateway, upstream, stop: () => Promise.all([gateway.stop(), upstream.stop()]) };
}

test("at SIGTERM, a hook whose sender has hung up is seen through", async () => {
  const held = [];
  const { url, child, upstream, stop, fetch } = await serve((_, response) => held.push(response));
  onTestFinished(stop);
  const sender = request(`${url}/hooks/h`, {
    method: "POST",
    headers: { authorization: "Bearer the secret of this hook" },
  });
  sender.on("error", () => {}).end("{}");
  await soon(() => held.length).toBe(1);
  sender.destroy();

  const exit = once(child, "exit");
  child.kill("SIGTERM");
  await soon(() => fetch("/health").catch(() => "refused")).toBe("refused");
  held[0].writeHead(204).end();
  await soon(() => held.length).toBe(2);
  expect(child.exitCode).toBe(null);
  held[1].writeHead(204).end();
  expect([await exit, upstream.requests.length]).toEqual([[0, null], 2]);
});

test("it serves on when the readers of its output have gone", async () => {
  const { child, fetch, output, stop } = await serve();
  onTestFinished(stop);
  child.stdout.destroy();
  await fetch("/health");
  await soon(output).toContain("Cannot write the log");
  child.stderr.destroy();
  for (let round = 0; round < 3; round++) {
    expect((await fetch("/health")).status).toBe(200);
    await sleep(50);
  }
});

describe("a quiet connection", { timeout: 120_000, concurrent: true }, () => {
  const LARGE = table(...Array.from({ length: 1800 }, () => randomBytes(7500).toString("base64")));
  const LONGEST = 60_000;
  let gateway;
  beforeAll(async () => {
    gateway = await serve(async ({ body }, response) => {
      if (!body.includes("slow")) return reply(response, LARGE);
      await sleep(LONGEST);
      reply(response, table("late"));
    });
    await gateway.raw("/datasets/d/queries/read");
  });
  afterAll(() => gateway.stop());

  /** For the `LONGEST` time it pauses so many milliseconds for each byte. Then it reads all that is left. */
  async function isAnsweredWhole(encoding, pause) {
    const headers = { "accept-encoding": encoding };
    const [response] = await once(
      request(`${gateway.url}/datasets/d/queries/read`, { headers, agent: false })
        .on("error", () => {})
        .end(),
      "response",
    );
    const until = Date.now() + LONGEST;
    try {
      for await (const { length } of response)
        if (Date.now() < until) await sleep(Math.min(pause * length, until - Date.now()));
    } catch {
      return false;
    }
    return response.complete;
  }

  test.each(["gzip", "identity"])(
    "is closed if its client stops reading %s, but not if it reads slowly",
    async (encoding) => {
      expect(await Promise.all([isAnsweredWhole(encoding, Infinity), isAnsweredWhole(encoding, 1 / 150)])).toEqual([
        false,
        true,
      ]);
    },
  );

  test("is closed if its client stops sending", async () => {
    const socket = connect(new URL(gateway.url).port, "127.0.0.1").resume();
    socket.write(
      "POST /datasets/d/data?default HTTP/1.1\r\nhost: h\r\ncontent-type: text/turtle\r\ncontent-length: 900000\r\n\r\n#",
    );
    expect((await once(socket, "error"))[0].code).toBe("ECONNRESET");
  });

  test("stays open while the upstream takes its time", async () => {
    expect((await gateway.raw("/datasets/d/queries/slow?column=x")).body).toBe('["late"]');
  });
});
