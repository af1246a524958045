import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { command } from "../cli/command.ts";
import { projectFolder } from "../support/folders.ts";
import { RUNTIMES, startGateway } from "../support/gateway.ts";
import { openGateway, stopClock } from "../support/library.ts";
import { reply, startServer } from "../support/server.ts";
import { startTokenServer } from "../support/verifiers.ts";
import { answerOk, clientOf, configFor, times } from "./schemes.ts";

const CLIENT = { clientId: "app:1 é", clientSecret: "s3cret+/%41: &=" };
const WRONG = JSON.stringify({ ...CLIENT, clientSecret: "mistyped-s3cret" });

async function startServers(settings) {
  const client = { ...CLIENT };
  const provider = await startTokenServer(client);
  const upstream = await startServer((request, response) => {
    const { authorization } = request.headers;
    if (!provider.valid.has(authorization?.replace("Bearer ", ""))) return response.writeHead(401).end();
    if (request.body.includes("echo")) return reply(response, `Bad: ${authorization}`, { status: 400 });
    answerOk(request, response);
  });
  const auth = { scheme: "oauth2", tokenUrl: provider.url, scope: "read write", secret: "CLIENT", ...settings };
  const config = configFor({
    d: { url: upstream.url, auth },
    wrong: { url: upstream.url, auth: { ...auth, secret: "WRONG" } },
  });
  const secrets = { CLIENT: JSON.stringify(CLIENT), WRONG };
  return { client, provider, upstream, config, secrets, stop: () => Promise.all([provider.stop(), upstream.stop()]) };
}

describe.each(RUNTIMES)("on %s", async (runtime) => {
  const { provider, upstream, config, secrets, stop } = await startServers();
  const gateway = await startGateway({ runtime, config, secrets });
  afterAll(() => Promise.all([gateway.stop(), stop()]));
  const { post, read, write, status } = clientOf(gateway);

  test("calls at once share one token, and one new token after a 401", async () => {
    expect(await times(8, () => read("d"))).toEqual(Array(8).fill("ok"));
    expect(provider.requests.map(({ body }) => body)).toEqual(["grant_type=client_credentials&scope=read+write"]);
    provider.valid.clear();
    expect(await Promise.all([write("d"), read("d"), read("d")])).toEqual(["204", "ok", "ok"]);
    expect(provider.requests).toHaveLength(2);
  });

  test("a client that is refused reaches no upstream, and /status says why", async () => {
    const calls = upstream.requests.length;
    expect([await read("wrong"), await write("wrong")]).toEqual(["502 upstream-auth", "502 upstream-auth"]);
    expect(upstream.requests).toHaveLength(calls);
    const problem = { code: "upstream-auth", detail: expect.stringContaining("invalid_client") };
    expect(await status("wrong")).toMatchObject({ reachable: true, credential: "refused", problem });
  });

  test("no token or secret shows, even if a server echoes it", async () => {
    const query = 'ASK { ?s ?p "echo" }';
    const texts = [await (await post("d", { query })).text(), await (await post("wrong", { query })).text()];
    expect(texts[0]).toContain("Bad: Bearer [hidden]");
    await expect.poll(gateway.output).toContain(JSON.parse(texts[1]).requestId);
    expect(texts.join() + gateway.output()).not.toMatch(/token-|s3cret/);
  });
});

async function start(settings) {
  const servers = await startServers(settings);
  onTestFinished(servers.stop);
  return { ...servers, ...clientOf(await openGateway(servers)) };
}

test.each([3600, "3600"])("a token for %j seconds is replaced before it expires", async (expires_in) => {
  const pass = stopClock();
  const { provider, upstream, read } = await start();
  provider.more = { expires_in };
  for (const [seconds, tokens] of [
    [0, 1],
    [3000, 1],
    [570, 2],
  ]) {
    pass(seconds * 1000);
    expect([await read("d"), provider.requests.length]).toEqual(["ok", tokens]);
  }
  expect(upstream.requests).toHaveLength(3);
});

test("while the provider is out, a token serves to its end, and then nothing is sent", async () => {
  const pass = stopClock();
  const { provider, upstream, read } = await start();
  await read("d");
  provider.respond = (_request, response) => response.writeHead(503).end();
  pass(3_570_000);
  expect(await read("d")).toBe("ok");
  pass(31_000);
  expect([await read("d"), upstream.requests.length]).toEqual(["502 upstream-failed", 2]);
});

test("an upstream that takes no token gets two tries", async () => {
  const { upstream, read } = await start();
  upstream.respond = (_request, response) => response.writeHead(401).end();
  expect([await read("d"), upstream.requests.length]).toEqual(["502 upstream-auth", 2]);
});

test("a wrong secret is not tried at every call, and a new one is picked up", async () => {
  const pass = stopClock();
  const { provider, secrets, read } = await start();
  for (let call = 0; call < 5; call++) await read("wrong");
  expect(provider.requests).toHaveLength(1);
  secrets.WRONG = secrets.CLIENT;
  pass(11_000);
  expect(await read("wrong")).toBe("ok");
});

test.each([{ access_token: "a\r\nb" }, { access_token: null }, { token_type: "DPoP" }])(
  "an answer with %j is no token",
  async (more) => {
    const { provider, upstream, read } = await start();
    provider.more = more;
    expect([await read("d"), upstream.requests]).toEqual(["502 upstream-auth", []]);
  },
);

test("the client can go in the body, with an audience", async () => {
  const { provider, read } = await start({ clientAuth: "body", audience: "urn:store", scope: ["a", "b"] });
  expect(await read("d")).toBe("ok");
  const [{ headers, body }] = provider.requests;
  expect([headers.authorization, body]).toEqual([undefined, expect.stringContaining("scope=a+b&audience=urn%3Astore")]);
});

test("check --live names the provider's refusal", async () => {
  const { config, secrets } = await start();
  const { code, stdout } = await command(["check", "--live"], { cwd: await projectFolder(config), env: secrets });
  expect([code, stdout]).toEqual([1, expect.stringMatching(/FAILED.*secret WRONG.*invalid_client/)]);
  expect(stdout).toMatch(/ok.*secret CLIENT/);
  expect(stdout).not.toMatch(/token-|s3cret/);
});

test.each([
  [{ tokenUrl: undefined }, '"tokenUrl"'],
  [{ tokenUrl: "http://id.example.org/token" }, "Use https"],
  [{ secret: undefined }, '"secret"'],
  [{ region: "eu-west-1" }, "This is for aws-sigv4"],
])("auth with %j is a fault", async (settings, words) => {
  await expect(start(settings)).rejects.toThrow(words);
});
