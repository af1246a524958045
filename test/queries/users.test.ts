// What the plan cache and the result cache may share among the users of one caller.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { command } from "../cli/command.ts";
import { startEngine } from "../support/engine.ts";
import { RUNTIMES, startGateway } from "../support/gateway.ts";
import { startIssuer } from "../support/issuer.ts";
import { configFor, EX, inFolder } from "./project.ts";

const trig = `
  @prefix ex: <${EX}> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
  ex:a ex:owner "north" ; rdfs:label "Van"@en, "Busje"@nl, "Wagen"@de .
  ex:b ex:owner "north" . ex:c ex:owner "south" .
`;
const OWNED = "#+ pagination: 1\nSELECT ?s { VALUES ?owner { ?_owner } ?s ex:owner ?owner } ORDER BY ?s";
const QUERIES = {
  mine: `#+ parameters: { owner: { claim: org, pattern: "[a-z]+" } }\n${OWNED}`,
  ours: `#+ parameters: { owner: { claim: /realm/orgs, list: true } }\n${OWNED}`,
  optional: "#+ parameters: { owner: { claim: org } }\nSELECT ?s { ?s ex:owner ?__owner }",
  named: "#+ labels: [s]\n#+ pagination: 1\n#+ sortable: [s]\nSELECT ?s { ?s ex:owner [] } ORDER BY ?s",
};
const HOOK = "a-token-for-the-hook-of-these-tests";

const [engine, issuer] = await Promise.all([startEngine({ trig }), startIssuer()]);
afterAll(() => Promise.all([engine.stop(), issuer.stop()]));

const config = configFor(engine.url, { cache: { ttl: "1h" }, languages: ["en", "nl"] });
config.callers.users = { jwt: issuer.rule, grants: { d: "guest" } };
config.hooks = { h: { verify: { scheme: "token", secret: "HOOK" }, actions: [{ purge: "d" }, { warm: "d/named" }] } };

describe.each(RUNTIMES)("on %s", (runtime) => {
  let gateway;
  beforeAll(async () => {
    gateway = await startGateway({ runtime, config, files: inFolder("queries", QUERIES), secrets: { HOOK } });
  });
  afterAll(() => gateway?.stop());

  const bearer = (claims) => (claims ? { authorization: `Bearer ${issuer.token(claims)}` } : {});
  const call = (target, headers) => gateway.fetch(`/datasets/d/queries/${target}`, { headers });
  const json = async (target, claims) => (await call(target, bearer(claims))).json();

  test("two users of one caller never see each other's rows or totals", async () => {
    for (const _ of ["a miss", "a hit"]) {
      expect(await json("mine?with-total", { org: "north" })).toMatchObject({
        rows: [{ s: `${EX}a` }],
        total: 2,
        next: "/datasets/d/queries/mine?with-total=true&page=2",
      });
      expect(await json("mine?with-total", { org: "south" })).toMatchObject({ rows: [{ s: `${EX}c` }], total: 1 });
      expect(await json("mine?with-total", {})).toMatchObject({ status: 403, code: "forbidden" });
    }
    expect(await json("ours?with-total", { realm: { orgs: ["north", "south"] } })).toMatchObject({ total: 3 });
    expect(await json("ours?with-total", { realm: { orgs: [] } })).toMatchObject({ rows: [], total: 0 });
  });

  test("a claim cannot be sent, left out or unfit, and shows in no listing", async () => {
    expect(await json("mine?owner=south", { org: "north" })).toMatchObject({ status: 400, parameter: "owner" });
    for (const claims of [undefined, {}, { org: "" }, { org: null }, { org: ["north"] }, { org: {} }]) {
      expect(await json("optional", claims)).toMatchObject({ status: 403, code: "forbidden" });
    }
    const unfit = await json("mine", { org: "NORTH" });
    expect(unfit).toMatchObject({ status: 403, detail: expect.not.stringContaining("NORTH") });
    for (const path of ["/datasets/d/queries", "/openapi.json"]) {
      expect(await (await gateway.fetch(path, { headers: bearer({}) })).text()).not.toContain('"owner"');
    }
  });

  test("browsers get their own language, and share an entry where they want the same", async () => {
    const ask = async (language) => {
      const response = await call("named?column=sLabel", { "accept-language": language });
      expect(response.headers.get("vary")).toMatch(/Accept-Language/);
      return `${await response.json()} ${/hit|miss/.exec(response.headers.get("cache-status"))}`;
    };
    expect([await ask("nl"), await ask("en-US,en;q=0.9"), await ask("nl-BE,de"), await ask("de")]).toEqual([
      "Busje miss",
      "Van miss",
      "Busje hit",
      "Van hit",
    ]);
    expect((await call("mine", bearer({ org: "north" }))).headers.get("vary")).not.toMatch(/Language/);
  });

  test("pages, orders and formats share one count", async () => {
    const counts = () => engine.requests.filter(({ body }) => body.includes("COUNT")).length;
    const before = counts();
    for (const search of ["page=1", "page=2&label-language=nl", "sort-by=-s&format=csv", "all-pages&format=xlsx"]) {
      expect((await call(`named?with-total&${search}`)).headers.get("x-total-count")).toBe("3");
    }
    expect(counts() - before).toBe(1);
  });

  test.runIf(runtime === "node")("a hook warms the page in the dataset's own languages", async () => {
    const before = engine.requests.length;
    await gateway.fetch("/hooks/h", { method: "POST", headers: { authorization: `Bearer ${HOOK}` }, body: "{}" });
    await expect.poll(() => engine.requests.length).toBe(before + 2);
    expect(await (await call("named", { "accept-language": "en-GB" })).json()).toMatchObject({
      rows: [{ sLabel: "Van" }],
    });
    expect(engine.requests.length).toBe(before + 2);
  });

  test.runIf(runtime === "node")("the command query takes a claim as a parameter, and the controls", async () => {
    const query = async (...args) => JSON.parse((await command(["query", ...args], { cwd: gateway.folder })).stdout);
    expect(await query("mine", "owner=north", "with-total")).toMatchObject({ total: 2 });
    expect(await query("named", "sort-by=-s", "label-language=nl", "column=sLabel")).toEqual([null, null, "Busje"]);
  });
});
