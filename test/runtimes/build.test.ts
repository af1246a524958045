import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { projectFolder } from "../support/folders.ts";
import { CLI } from "../support/runtimes/child.ts";
import { project } from "./project.ts";

function newProject(more = {}) {
  const { config, files } = project({ url: "https://store.example.org" });
  return projectFolder(config, { ...files, ...more });
}

const build = (cwd, ...args) => promisify(execFile)(process.execPath, [CLI, "build", ...args], { cwd });
const list = (...path) => readdirSync(join(...path)).sort();

test("it writes both bundles beside the config, and says their sizes and the secrets that they need", async () => {
  const folder = await newProject({ ".env": "STORE_TOKEN=only-for-this-machine" });
  const { stdout } = await build(join(folder, "queries"), "--config", "../gateway.yaml");

  expect(list(folder, "build")).toEqual(["lambda", "workers"]);
  expect(stdout).toMatch(/workers +\d+ files, \d+ kB \(\d+ kB gzipped\)\n.*lambda +\d+ files/);
  expect(stdout).toContain("HOOK_SECRET, STORE_TOKEN");
  for (const target of ["lambda", "workers"]) {
    const texts = list(folder, "build", target).map((name) =>
      readFileSync(join(folder, "build", target, name), "utf8"),
    );
    expect(texts.filter((text) => text.includes("only-for-this-machine") || text.includes(folder))).toHaveLength(0);
  }
});

test("a second build leaves nothing of the first, and a faulty one leaves it whole", async () => {
  const folder = await newProject({ "out/notes.txt": "mine" });
  const again = () => build(folder, "--target", "workers", "--out", "out");
  await again();
  const first = list(folder, "out/workers");
  writeFileSync(join(folder, "out/workers/chunk-OLD.js"), "");
  await again();
  expect(list(folder, "out/workers")).toEqual(first);

  writeFileSync(join(folder, "queries/find.rq"), "SELECT nothing");
  await expect(again()).rejects.toMatchObject({ stderr: expect.stringContaining("find.rq:1") });
  expect(list(folder, "out/workers")).toEqual(first);
  expect(list(folder, "out")).toEqual(["notes.txt", "workers"]);
});

test("a folder that no build made is left alone, and then no bundle is written", async () => {
  const folder = await newProject({ "build/lambda/handler.py": "mine" });
  mkdirSync(join(folder, "build/workers"));
  await expect(build(folder)).rejects.toMatchObject({ stderr: expect.stringContaining("files that no build made") });
  expect([list(folder, "build/lambda"), list(folder, "build/workers")]).toEqual([["handler.py"], []]);
});

test("a Worker is built with a warning for each place that Cloudflare cannot reach", async () => {
  const at = (url, more) => ({ kind: "sparql", url, ...more });
  const jwt = { issuer: "i", audience: "a", jwksUrl: "http://127.0.0.1:1/keys" };
  const folder = await projectFolder({
    upstreams: {
      four: at("http://192.0.2.1:8890/sparql"),
      six: at("http://[2001:db8::1]/sparql"),
      own: at("http://localhost:3030/"),
      updates: at("https://store.example.org/", { updateUrl: "https://192.0.2.2/" }),
      sound: at("https://1.localhost.example.org/"),
    },
    callers: { staff: { jwt } },
  });
  const { stderr } = await build(folder, "--target", "workers");
  const named = [...stderr.matchAll(/^warning: Cloudflare cannot reach .*"(\w+)"/gm)].map(([, name]) => name);
  expect(named).toEqual(["four", "six", "own", "updates", "staff"]);
  expect(list(folder, "build/workers")).toContain("index.js");
  expect((await build(folder, "--target", "lambda")).stderr).toBe("");
});
