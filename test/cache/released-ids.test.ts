// An upgrade must find what the release before it stored. These ids are those of format version 1.

import { rm } from "node:fs/promises";
import { afterAll, expect, test } from "vitest";
import { createGateway } from "../../src/index.ts";
import { loadManifest, nodePlatform } from "../../src/runtimes/node/index.ts";
import { writeProject } from "../support/gateway.ts";
import { table } from "../support/server.ts";
import { makeStore } from "./project.ts";

const folder = await writeProject(
  {
    upstreams: {
      hub: { kind: "laces", url: "https://hub.invalid", auth: { scheme: "basic", secret: "LOGIN" } },
      store: { kind: "sparql", url: "https://store.invalid/sparql", auth: { scheme: "bearer", secret: "TOKEN" } },
      files: { kind: "local", files: ["data.ttl"] },
    },
    datasets: {
      signs: {
        upstream: "hub",
        publication: "acme/roads/signs",
        graphs: { core: "acme/roads/core" },
        versions: true,
        queries: "queries",
      },
      stock: { upstream: "store", graphs: { a: "urn:a" }, prefixes: { ex: "urn:ex:" }, queries: "queries" },
      local: { upstream: "files" },
    },
    callers: {
      anyone: { anonymous: true, grants: { signs: "viewer", stock: "viewer", local: "viewer", "hub:": "viewer" } },
    },
  },
  {
    "data.ttl": "<urn:s> <urn:p> 1 .",
    "queries/find.rq": "SELECT ?x { ?x ?p ?_text }",
    "queries/paged.rq": '#+ pagination: 5\n#+ transform: { id: "?x" }\nSELECT ?x { ?x ?p ?o } ORDER BY ?x',
  },
);
afterAll(() => rm(folder, { recursive: true }));

const QUERY = `query=${encodeURIComponent("SELECT ?x { GRAPH ?g { ?x ?p ?o } }")}`;

test.each([
  [
    "/datasets/signs/queries/find?text=a&version=2",
    "signs:0.0 465794f5633be4e6db4231dd68e22fd497dad26557f049792de3d1ebadad00d2",
  ],
  [
    "/datasets/signs/queries/paged?page=2",
    "signs:0.0 cf84cda3a42fcdb0d44b9a370878d6c836a619e86f2b3dcba3062300793a492b",
  ],
  [
    "/datasets/stock/queries/paged?format=csv&download",
    "stock:0.0 378f8bf2101a8084ddb5ddb148ba621f79649fbbc578249655eefdee863c52a6",
  ],
  [
    "/datasets/stock/queries/find?text=a&column=x",
    "stock:0.0 69541cc62aa477555ef24cfd152c4d2533e5ea186ce91c6a844490299715b34e",
  ],
  [`/datasets/stock/sparql?${QUERY}`, "stock:0.0 62facb7e392eb0da6c9dc21504bfdd1bd644aa414added3062a17aee44d3a2b2"],
  [`/datasets/local/sparql?${QUERY}`, "local:0.0 37d4a49557dde2f07e9be21335b674a389830fe32e88cd1e2dc4147e3bc8fd3a"],
  [
    `/upstreams/hub/acme/roads/signs/sparql?${QUERY}`,
    "hub:*:0.0 d4cf725b873e3fafd3fceb006261a92680c839028deb792bfae1b9f1fabce658",
  ],
])("%s is stored under its released key", async (path, key) => {
  const store = makeStore();
  const deferred = [];
  const env = { LOGIN: '{"username": "u", "password": "p"}', TOKEN: "t" };
  const platform = { ...nodePlatform({ env, log() {} }), store, defer: (work) => deferred.push(work) };
  const answer = () => new Response(table("a"), { headers: { "content-type": "application/sparql-results+json" } });
  const manifest = await loadManifest(`${folder}/gateway.yaml`);
  const gateway = createGateway({ manifest, platform, handlers: { hub: answer, store: answer, files: answer } });
  expect((await gateway.request(path)).status).toBe(200);
  await Promise.all(deferred);
  expect([...store.records.keys()]).toEqual([key]);
});
