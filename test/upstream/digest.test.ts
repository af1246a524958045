import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { RUNTIMES, startGateway } from "../support/gateway.ts";
import { openGateway, testServer } from "../support/library.ts";
import { startDigestServer } from "../support/verifiers.ts";
import { answerOk, clientOf, configFor, times } from "./schemes.ts";

const LOGIN = { username: 'gate"way', password: "pässword: 1" };
const at = ({ url }, secret = "LOGIN") => ({ url, queryMethod: "get", auth: { scheme: "digest", secret } });

describe.each(RUNTIMES)("on %s", async (runtime) => {
  const upstream = await startDigestServer(LOGIN, answerOk);
  const config = configFor({ d: at(upstream), crowded: at(upstream), wrong: at(upstream, "WRONG") });
  const secrets = { LOGIN: JSON.stringify(LOGIN), WRONG: JSON.stringify({ ...LOGIN, password: "no" }) };
  const gateway = await startGateway({ runtime, config, secrets });
  afterAll(() => Promise.all([gateway.stop(), upstream.stop()]));
  const { read, write, status } = clientOf(gateway);
  /** The requests since it was last asked: each one's count, or 401. */
  const seen = () => upstream.requests.splice(0).map(({ nc, accepted }) => (accepted ? Number(`0x${nc}`) : 401));

  test("one challenge serves many calls, and a stale nonce is replaced", async () => {
    expect([await read("d"), await write("d"), await read("d", 'a, b=\\"c')]).toEqual(["ok", "204", "ok"]);
    expect(seen()).toEqual([401, 1, 2, 3]);
    upstream.expire();
    expect([await write("d"), await read("d"), seen()]).toEqual(["204", "ok", [401, 1, 2]]);
  });

  test("calls at once never share a count", async () => {
    expect(await times(8, () => read("crowded"))).toEqual(Array(8).fill("ok"));
    seen();
    await times(12, () => read("crowded"));
    const counts = seen();
    expect([counts.length, new Set(counts).size, counts.includes(401)]).toEqual([12, 12, false]);
  });

  test("a wrong password is refused without a loop", async () => {
    expect([await write("wrong"), seen()]).toEqual(["502 upstream-auth", [401, 401]]);
    expect([await read("wrong"), seen()]).toEqual(["502 upstream-auth", [401, 401]]);
    expect(await status("wrong")).toMatchObject({ reachable: true, credential: "refused" });
  });
});

async function clientFor(upstream, login = LOGIN) {
  onTestFinished(() => upstream.stop());
  const secrets = { LOGIN: JSON.stringify(login) };
  return clientOf(await openGateway({ config: configFor({ d: at(upstream) }), secrets }));
}

test.each([
  { algorithm: "MD5-sess" },
  { algorithm: "SHA-256", before: 'Digest realm="a", nonce="b", algorithm=MD5, ' },
  { algorithm: "SHA-256-sess", qop: "auth-int, auth" },
  { qop: "auth-int" },
  { qop: "" },
  { before: 'Negotiate YWJj==, Basic realm="Digest nonce=x", Digest nonce="n", algorithm=SHA-512-256, ' },
])("a server that offers %j is answered", async (offer) => {
  const login = { ...LOGIN, username: "Jäsøn" };
  const { read, write } = await clientFor(await startDigestServer(login, answerOk, offer), login);
  expect([await read("d"), await write("d")]).toEqual(["ok", "204"]);
});

test("a write that fails in another way is not sent again", async () => {
  const upstream = await startDigestServer(LOGIN, (_request, response) => response.writeHead(500).end());
  expect(await (await clientFor(upstream)).write("d")).toBe("502 upstream-failed");
  expect(upstream.requests.map(({ accepted }) => accepted)).toEqual([false, true]);
});

test("a server whose every nonce is stale is given up on", async () => {
  const upstream = Object.assign(await startDigestServer(LOGIN, answerOk), { neverFresh: true });
  expect([await (await clientFor(upstream)).read("d"), upstream.requests.length]).toEqual(["502 upstream-auth", 4]);
});

test("a server that asks for Basic does not get the password", async () => {
  const upstream = await testServer((_request, response) =>
    response.writeHead(401, { "www-authenticate": "Basic" }).end(),
  );
  expect(await (await clientFor(upstream)).read("d")).toBe("502 upstream-auth");
  expect(upstream.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
});
