import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { startGateway, writeProject } from "../support/gateway.ts";
import { buildBundle } from "../support/runtimes/bundle.ts";
import { startLambdaHost } from "../support/runtimes/lambda.ts";
import { bundleModules, startWorkerd } from "../support/runtimes/workerd.ts";
import { find, project, startUpstream } from "./project.ts";

/** For each library, a text that survives minifying, and a file of that library which holds it. */
const MARKS = {
  yaml: ["YAMLParseError", "yaml/dist/errors.js"],
  zod: ["$ZodError", "zod/v4/core/errors.js"],
  oxigraph: ["__wbindgen", "oxigraph/web.js"],
  undici: ["UND_ERR_HEADERS_OVERFLOW", "undici/lib/core/errors.js"],
  undiciIndex: ["UND_MOCK_ERR_MOCK_NOT_MATCHED", "undici/lib/mock/mock-errors.js"],
  grammar: ["NoViableAltException"],
  n3: ["Unexpected graph closing"],
  jsonld: ["jsonld.SyntaxError"],
  saxes: ["unexpected close tag"],
  jose: ["ERR_JWKS_NO_MATCHING_KEY"],
  oauth2: ["client_credentials"],
  sigv4: ["AWS4-HMAC-SHA256"],
  digest: ["auth-int"],
  hooks: ["x-hub-signature-256"],
  relay: ["Use the HTTP method itself."],
  hubApi: ["latestVersionsOnly"],
  watches: ["recording a watch"],
  dynamodb: ["DynamoDB_20120810"],
  lambda: ["AWSGirApiService"],
  secretsManager: ["GetSecretValue"],
};

const FEATURES = ["hooks", "relay", "hubApi", "watches"];

const upstream = await startUpstream();
afterAll(() => upstream.stop());

const TARGETS = {
  workers: {
    absent: ["yaml", "zod", "oxigraph", "undici", "dynamodb", "lambda", "secretsManager"],
    lazy: ["grammar", "n3", "jsonld", "saxes", "jose", "oauth2", "sigv4", "digest", ...FEATURES],
    async start(folder) {
      const workerd = await startWorkerd();
      const [url] = await workerd.run([{ name: "gateway", ...bundleModules(folder) }]);
      return { url, stop: workerd.stop };
    },
  },
  lambda: {
    absent: ["yaml", "zod", "oxigraph"],
    lazy: [
      "grammar",
      "n3",
      "jsonld",
      "saxes",
      "jose",
      "oauth2",
      "sigv4",
      "digest",
      ...FEATURES,
      "undici",
      "undiciIndex",
      "dynamodb",
      "lambda",
      "secretsManager",
    ],
    start: (folder) => startLambdaHost(join(folder, "index.mjs")),
  },
};

test("the marks are in the libraries that they stand for", () => {
  for (const [mark, file] of Object.values(MARKS).filter(([, file]) => file)) {
    expect(readFileSync(new URL(`../../node_modules/${file}`, import.meta.url), "utf8").includes(mark), mark).toBe(
      true,
    );
  }
});

describe.each(Object.entries(TARGETS))("the bundle for %s", (target, { absent, lazy, start }) => {
  const folders = {};
  const holding = (library) =>
    readdirSync(folders.bundle)
      .map((name) => join(folders.bundle, name))
      .filter((file) => readFileSync(file, "utf8").includes(MARKS[library][0]));

  beforeAll(async () => {
    const { config, files } = project(upstream);
    delete config.upstreams.store.auth;
    folders.project = await writeProject(config, files);
    folders.bundle = await buildBundle(folders.project, target);
  });
  afterAll(() => rm(folders.project, { recursive: true }));

  test.each(absent)("holds no %s", (library) => {
    expect(holding(library)).toEqual([]);
  });

  test("answers a stored query, with no binding or setting, and without loading any heavy library", async () => {
    for (const library of lazy) expect(holding(library), library).not.toEqual([]);
    for (const file of lazy.flatMap(holding)) {
      writeFileSync(file, `throw new Error("This file must not load.");${readFileSync(file, "utf8")}`);
    }
    const { url, stop } = await start(folders.bundle);
    onTestFinished(stop);

    expect((await (await fetch(url + find("a"))).json()).rows).toEqual([{ x: "first" }]);
    expect((await fetch(`${url}/datasets/d/sparql?query=SELECT+?x+{}`)).status).toBe(500);
  });

  test("holds Oxigraph once an upstream is local", async () => {
    const gateway = await startGateway({
      runtime: target,
      config: {
        upstreams: { here: { kind: "local", files: ["data.ttl"] } },
        datasets: { d: { upstream: "here" } },
        callers: { all: { anonymous: true, grants: { d: "viewer" } } },
      },
      files: { "data.ttl": '<urn:a> <urn:b> "Coëvorden" .' },
    });
    onTestFinished(gateway.stop);
    const response = await gateway.fetch("/datasets/d/sparql?format=rows&query=SELECT+?o+{?s+?p+?o}");
    expect((await response.json()).rows).toEqual([{ o: "Coëvorden" }]);
  });
});
