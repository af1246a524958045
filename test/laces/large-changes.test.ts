import { expect, onTestFinished, test } from "vitest";
import { startGateway } from "../support/gateway.ts";
import { bearer, testServer } from "../support/library.ts";
import { reply } from "../support/server.ts";
import { configOf } from "./project.ts";

const ROWS = 100_000;
const iri = (label, n) => `https://data.example.org/roads/signs/${label}/id/${n}`;

/** 20 MB of W3C JSON. */
function result(label) {
  const binding = (_, n) => ({
    id: { type: "uri", value: iri(label, n) },
    name: {
      type: "literal",
      value: `The road sign that has the number ${n} in the list of all signs that are in use on roads`,
    },
  });
  return JSON.stringify({
    head: { vars: ["id", "name"] },
    results: { bindings: Array.from({ length: ROWS }, binding) },
  });
}

const latest = result("def");
const RESULTS = { latest, 1: latest.replace("number 777 in", "number 0 in"), 2: result("2") };

test.each([
  ["in workerd", { runtime: "workers" }],
  ["in a heap of 128 MB", { nodeOptions: ["--max-old-space-size=128"] }],
])("%s, two results of 20 MB are compared, or refused with the reason if every row differs", async (_, options) => {
  const hub = await testServer(({ url }, response) =>
    reply(response, RESULTS[/versions\/(\d)/.exec(url)?.[1] ?? "latest"]),
  );
  const files = { "queries/all.rq": "#+ key: [id]\nSELECT ?id ?name { ?id <urn:name> ?name }" };
  const gateway = await startGateway({ config: configOf(hub, { upstream: { auth: undefined } }), files, ...options });
  onTestFinished(gateway.stop);
  const since = (label) =>
    gateway.fetch(`/datasets/signs/queries/all?changes-since=${label}`, { headers: bearer("guest") });

  expect(latest.length).toBeGreaterThan(20e6);
  expect(await (await since(1)).json()).toMatchObject({
    added: [],
    removed: [],
    changed: [{ after: { id: iri("def", 777) } }],
  });
  const refusal = { status: 502, code: "result-too-large", detail: expect.stringContaining("version's label") };
  expect(await (await since(2)).json()).toMatchObject(refusal);
  expect((await gateway.fetch("/health")).status).toBe(200);
});
