import { afterAll, describe, expect, test } from "vitest";
import { RUNTIMES, startGateway } from "../support/gateway.ts";
import { openGateway } from "../support/library.ts";
import { SECRET, standard } from "./project.ts";

const hook = (verify) => ({ verify: { ...verify, secret: "HOOK" }, actions: [{ purge: "d" }] });
const config = {
  upstreams: { store: { kind: "sparql", url: "http://127.0.0.1:1/" } },
  datasets: { d: { upstream: "store" } },
  hooks: {
    svix: hook({ scheme: "svix" }),
    keyed: hook({ scheme: "token", idHeader: "Idempotency-Key" }),
    plain: hook({ scheme: "token" }),
  },
};

const svix = (body, options) =>
  Object.fromEntries(
    Object.entries(standard(body, options)).map(([name, value]) => [name.replace("webhook", "svix"), value]),
  );

describe.each(RUNTIMES)("on %s", async (runtime) => {
  const gateway = await startGateway({ runtime, config, secrets: { HOOK: SECRET } });
  afterAll(() => gateway.stop());

  const post = (name, headers) => gateway.raw(`/hooks/${name}`, { method: "POST", headers, body: "{}" });
  async function outcomes(name, ...deliveries) {
    const found = [];
    for (const headers of deliveries) {
      const { actions, status } = JSON.parse((await post(name, headers)).body);
      found.push(actions?.[0].outcome ?? status);
    }
    return found;
  }

  test("Svix's deliveries are Standard Webhooks under its own names", async () => {
    expect(await outcomes("svix", svix("{}"), svix("{}"), svix("{}", { id: "2" }))).toEqual([
      "done",
      "skipped",
      "done",
    ]);
    const old = svix("{}", { at: new Date(Date.now() - 360_000) });
    expect(await outcomes("svix", svix("[]"), old, standard("{}"))).toEqual([401, 401, 401]);
  });

  test("a token's deliveries are told apart by idHeader, and only by that", async () => {
    const bare = { "x-gitlab-token": SECRET };
    const keyed = (key) => ({ ...bare, "idempotency-key": key });
    const forged = { ...keyed("a"), "x-gitlab-token": "wrong" };
    expect(await outcomes("keyed", forged, keyed("a"), keyed("a"), keyed("b"))).toEqual([
      401,
      "done",
      "skipped",
      "done",
    ]);
    expect(await outcomes("keyed", bare, bare, keyed(""), keyed(""))).toEqual(Array(4).fill("done"));
    expect(await outcomes("plain", keyed("a"), keyed("a"))).toEqual(["done", "done"]);
  });

  test("a hook's 401 offers no Basic", async () => {
    for (const name of ["svix", "plain"]) {
      expect((await post(name, {})).headers["www-authenticate"]).toBe('Bearer realm="laces-gateway"');
    }
  });
});

test("idHeader is a fault on a scheme that signs, which does not sign that header", async () => {
  const hooks = { a: hook({ scheme: "github", idHeader: "X-GitHub-Delivery" }) };
  await expect(openGateway({ config: { ...config, hooks } })).rejects.toThrow("This is for the scheme token");
});
