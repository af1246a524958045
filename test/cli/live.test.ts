import { generateKeyPairSync, verify } from "node:crypto";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { startEngine } from "../support/engine.ts";
import { projectFolder } from "../support/folders.ts";
import { startHub } from "../support/hub.ts";
import { reply, startServer } from "../support/server.ts";
import { command, hubConfig } from "./command.ts";

const TRIPLE = "<urn:a> <urn:b> <urn:c> .";
const publications = {
  "acme/geo/towns": TRIPLE,
  "acme/geo/roads": "<urn:a> <urn:b> <urn:d> .",
  "acme/geo/new": "",
  "acme/hr/staff": TRIPLE,
};

let hub;
beforeAll(async () => {
  hub = await startHub({ publications, grants: { "acme/geo": "viewer" } });
});
afterAll(() => hub.stop());

function untilTheEnd(server) {
  onTestFinished(() => server.stop());
  return server;
}

/** The exit code, and each finding as "verdict subject: words". */
async function live(config, env = { TOKEN: hub.secret }) {
  const { code, stdout } = await command(["check", "--live"], { cwd: await projectFolder(config), env });
  const all = stdout.match(/^(?:ok|warning|FAILED) .*/gm).map((line) => line.replace(/ +/, " "));
  return { code, all, faults: all.filter((line) => !line.startsWith("ok")) };
}

const secretWith = (fields) => ({ TOKEN: JSON.stringify({ ...JSON.parse(hub.secret), ...fields }) });
const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString();
const like = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

test("a sound project passes, after each secret, dataset and graph was tried", async () => {
  const { code, all } = await live(hubConfig(hub, { dataset: { graphs: { roads: "acme/geo/roads" } } }));
  expect(code).toBe(0);
  expect(all).toEqual(
    like(
      /^ok secret TOKEN/,
      /^ok dataset towns/,
      /^ok graph roads/,
      /^ok graphBase/,
      /^ok signedUrl/,
      /^ok confinement of towns/,
    ),
  );
});

test("a graph without access, a missing one and an empty one are told apart", async () => {
  const graphs = { staff: "acme/hr/staff", typo: "acme/geo/raods", new: "acme/geo/new" };
  expect(await live(hubConfig(hub, { dataset: { graphs } }))).toMatchObject({
    code: 1,
    faults: like(/^FAILED graph staff.*role Viewer/, /^FAILED graph typo.*404.*path/, /^warning graph new.*no triples/),
  });
});

test.each([
  [{}, /TOKEN.*not set.*\.env/],
  [{ TOKEN: '{"tokenId": "t", "privateKey": "hunter2!"}' }, /TOKEN.*not PEM/],
])("the secret in %j is reported, and nothing is sent", async (env, words) => {
  const sent = hub.requests.length;
  const { code, all } = await live(hubConfig(hub), env);
  expect([code, all, hub.requests.length]).toEqual([1, like(words), sent]);
  expect(all[0]).not.toContain("hunter2");
});

test("a token is a warning shortly before it expires, and a failure after", async () => {
  const soon = await live(hubConfig(hub), secretWith({ expires: inDays(3) }));
  expect(soon).toMatchObject({ code: 0, faults: like(/^warning secret TOKEN.*expires on \d{4}-/) });
  const past = await live(hubConfig(hub), secretWith({ expires: inDays(-2) }));
  expect(past).toMatchObject({ code: 1, faults: like(/^FAILED secret TOKEN.*expired on \d{4}-/) });
});

test("a refused token, and a missing auth, say what to change", async () => {
  const refused = await live(hubConfig(hub), secretWith({ tokenId: "renewed-since" }));
  expect(refused).toMatchObject({ code: 1, faults: like(/refuses TOKEN \(401\).*expired or been renewed/) });
  const none = await live(hubConfig(hub, { upstream: { auth: undefined } }));
  expect(none).toMatchObject({ code: 1, faults: like(/Add "auth" to upstreams\.hub/) });
});

test.each([
  ["sent", "decoded"],
  ["decoded", "sent"],
])("with signedUrl %s, a hub that wants %s is found out", async (ours, theirs) => {
  const strict = untilTheEnd(await startHub({ publications, signedUrl: theirs }));
  expect(await live(hubConfig(strict, { auth: { signedUrl: ours } }), { TOKEN: strict.secret })).toMatchObject({
    code: 1,
    faults: [expect.stringContaining(`accepts it with "signedUrl: ${theirs}" in upstreams.hub.auth`)],
  });
});

test("a hub that wants SHA-1 is found out", async () => {
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 1024 });
  const old = await startServer(({ url, headers }, response) => {
    const signature = Buffer.from(/signature="(.*)"/.exec(headers.authorization)[1], "base64");
    reply(response, '{"boolean": true}', {
      status: verify("sha1", Buffer.from(url), publicKey, signature) ? 200 : 401,
    });
  });
  const TOKEN = privateKey.export({ type: "pkcs1", format: "pem" });
  const { faults } = await live(hubConfig(untilTheEnd(old), { auth: { tokenId: "t" } }), { TOKEN });
  expect(faults).toEqual(like(/accepts it with "hash: sha1"/));
});

test("a wrong graphBase is named", async () => {
  const config = hubConfig(hub, { upstream: { graphBase: "http://hub.example.org" } });
  expect(await live(config)).toMatchObject({ code: 1, faults: like(/Check upstreams\.hub\.graphBase/) });
});

test("a sandbox that is not running is named", async () => {
  const down = await startServer();
  await down.stop();
  expect((await live(hubConfig(down))).faults).toEqual(like(/cannot be reached.*`laces-gateway sandbox` running/));
});

test("stores are tried too: one that works, one that is down and one that is a web page", async () => {
  const engine = untilTheEnd(await startEngine({ trig: `<urn:g> { ${TRIPLE} }` }));
  const page = untilTheEnd(await startServer((_, response) => reply(response, "<html>", { type: "text/html" })));
  const down = await startServer();
  await down.stop();
  const servers = Object.entries({ engine, page, down });
  const { code, all } = await live({
    upstreams: Object.fromEntries(servers.map(([name, { url }]) => [name, { kind: "sparql", url }])),
    datasets: Object.fromEntries(servers.map(([name]) => [name, { upstream: name, graphs: { g: "urn:g" } }])),
  });
  expect(code).toBe(1);
  expect(all).toEqual(
    like(
      /^ok dataset engine/,
      /^ok graph g of engine/,
      /^ok confinement of engine/,
      /^FAILED dataset page.*SPARQL endpoint/,
      /^FAILED dataset down.*ECONNREFUSED/,
    ),
  );
});

test("key sets and hook secrets are tried", async () => {
  const key = generateKeyPairSync("ed25519").publicKey.export({ format: "jwk" });
  const issuer = untilTheEnd(
    await startServer(({ url }, response) => reply(response, JSON.stringify(url === "/keys" ? { keys: [key] } : {}))),
  );
  const caller = (path) => ({ jwt: { issuer: "i", audience: "a", jwksUrl: issuer.url + path } });
  const hook = (secret) => ({ verify: { scheme: "standard-webhooks", secret }, actions: [{ purge: "towns" }] });
  const callers = { good: caller("/keys"), bad: caller("/other") };
  const config = hubConfig(hub, { callers, hooks: { a: hook("GOOD"), b: hook("BAD") } });
  const { all } = await live(config, { TOKEN: hub.secret, GOOD: `whsec_${btoa("a".repeat(32))}`, BAD: "whsec_!" });
  expect(all.slice(-4)).toEqual(
    like(/^ok keys of good/, /^FAILED keys of bad/, /^ok secret GOOD/, /^FAILED secret BAD/),
  );
});

test("a date of expiry that cannot be read is a warning", async () => {
  const outcome = await live(hubConfig(hub), secretWith({ expires: "01-03-2027" }));
  expect(outcome).toMatchObject({ code: 0, faults: like(/^warning secret TOKEN.*"expires" cannot be read/) });
});
