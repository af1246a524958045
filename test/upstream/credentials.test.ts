import { expect, onTestFinished, test } from "vitest";
import { apiKey } from "../support/gateway.ts";
import { startHub } from "../support/hub.ts";
import { bearer, gist, openGateway, stopClock } from "../support/library.ts";

const DAY = 24 * 60 * 60_000;

async function start({ signedUrl, auth } = {}) {
  const hub = await startHub({ publications: { "a/b/cé": '<urn:s> <urn:p> "ok" .' }, signedUrl, bits: 1024 });
  onTestFinished(() => hub.stop());
  const store = { secret: hub.secret, reads: 0 };
  const config = {
    upstreams: {
      hub: { kind: "laces", url: hub.url, retries: 0, auth: { scheme: "laces-token", secret: "TOKEN", ...auth } },
      other: { kind: "sparql", url: `${hub.url}/other` },
    },
    datasets: { d: { upstream: "hub", publication: "a/b/cé", cache: { ttl: "0s" } }, e: { upstream: "other" } },
    callers: { admin: { apiKeys: [apiKey("admin")], grants: { d: "manager", e: "viewer" } } },
  };
  async function secret() {
    store.reads++;
    if (store.secret instanceof Error) throw store.secret;
    return store.secret;
  }
  const gateway = await openGateway({ config, platform: { secret } });
  const get = (path) => gateway.fetch(path, { headers: bearer("admin") });
  return {
    hub,
    logs: gateway.logs,
    store,
    read: () => gist(get("/datasets/d/sparql?format=rows&query=SELECT+?x{?s?p?x}")),
    status: async () => (await get("/status")).json(),
  };
}

test.each([
  ["sent", "sent", "ok"],
  ["decoded", "decoded", "ok"],
  ["sent", "decoded", "502 upstream-auth"],
])("a hub that reads URLs as %s, and a gateway that signs them as %s: %s", async (hubs, ours, outcome) => {
  const { read } = await start({ signedUrl: hubs, auth: { signedUrl: ours } });
  expect(await read()).toBe(outcome);
});

test("a secret is kept for five minutes", async () => {
  const pass = stopClock();
  const { store, read } = await start();
  await Promise.all([read(), read()]);
  pass(299_000);
  await read();
  expect(store.reads).toBe(1);
  pass(2000);
  await read();
  expect(store.reads).toBe(2);
});

test("after a 401 the secret is read again, ten seconds apart, and the call is repeated only if it changed", async () => {
  const pass = stopClock();
  const { hub, store, read } = await start();
  expect(await read()).toBe("ok");
  const renewed = hub.renew();
  expect([await read(), await read()]).toEqual(["502 upstream-auth", "502 upstream-auth"]);
  expect([store.reads, hub.requests.length]).toEqual([2, 3]);

  store.secret = renewed;
  pass(10_000);
  expect(await read()).toBe("ok");
  expect(hub.requests.slice(3).map(({ status }) => status)).toEqual([401, 200]);
});

test("a secret outlives an outage of its store by an hour, but not its own removal", async () => {
  const pass = stopClock();
  const { hub, store, read, logs } = await start();
  const after = async (minutes, secret) => {
    store.secret = secret;
    pass(minutes * 60_000);
    return read();
  };
  expect(await read()).toBe("ok");
  expect(await after(30, new Error("down"))).toBe("ok");
  expect(logs.filter(({ task }) => task)).toMatchObject([{ reason: "secret TOKEN: the store failed (down)" }]);
  expect(await after(31, new Error("down"))).toBe("503 secret-unavailable");
  expect(await after(1, hub.secret)).toBe("ok");
  expect(await after(6, undefined)).toBe("503 secret-unavailable");
});

test.each([
  [8, "ok", []],
  [6, "expiring", [expect.stringMatching(/^The credential of "hub" expires on \d{4}-/)]],
  [-1, "expired", [expect.stringContaining("expired on")]],
])("/status, %i days before a token expires, calls it %s", async (days, credential, warnings) => {
  const { hub, store, status } = await start();
  const expires = new Date(Date.now() + days * DAY).toISOString();
  store.secret = JSON.stringify({ ...JSON.parse(hub.secret), expires });
  const upstreams = [{ name: "hub", kind: "laces", reachable: true, credential, expires }];
  expect(await status()).toEqual({ purges: "per-instance", warnings, upstreams, counts: expect.any(Object) });
});

test.each([
  ["a refused token", ({ hub }) => hub.renew(), [true, "refused", "upstream-auth"]],
  ["a missing secret", ({ store }) => delete store.secret, [true, "unavailable", "secret-unavailable"]],
  ["a hub that is down", ({ hub }) => hub.stop(), [false, "ok", "upstream-failed"]],
])("/status tells of %s", async (_name, cause, state) => {
  const project = await start();
  await cause(project);
  const [{ reachable, credential, problem }] = (await project.status()).upstreams;
  expect([reachable, credential, problem.code]).toEqual(state);
});

test.each(["01-03-2027", 1803859200])(
  "the date of expiry %j stops no call, and /status warns of it",
  async (expires) => {
    const { hub, store, read, status } = await start();
    store.secret = JSON.stringify({ ...JSON.parse(hub.secret), expires });
    expect(await read()).toBe("ok");
    expect((await status()).warnings).toEqual([expect.stringContaining('"expires" cannot be read')]);
  },
);

test.each([
  ["no-break spaces", (json) => json.replaceAll('":', '":\u00A0')],
  ["a comma at its end", (json) => json.replace(/}$/, ",\n}")],
  ["a comment", (json) => `// made in "March"\n${json}`],
])("a secret's JSON may have %s", async (_name, change) => {
  const { hub, store, read } = await start();
  store.secret = change(JSON.stringify(JSON.parse(hub.secret)));
  expect(await read()).toBe("ok");
});
