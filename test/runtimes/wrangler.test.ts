import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { deploymentFiles } from "../../src/tools/bundler/deployment-files.ts";
import { emptyFolder, projectFolder } from "../support/folders.ts";
import { ROOT } from "../support/manual.ts";
import { buildBundle } from "../support/runtimes/bundle.ts";

const code = (folder) => readdirSync(folder).filter((name) => /\.(?:js|wasm)$/.test(name));

/** Gives what Wrangler printed, and the modules that it would have uploaded. */
async function dryRun(cwd) {
  const scratch = emptyFolder();
  const env = {
    PATH: process.env.PATH,
    HOME: scratch,
    CI: "true",
    WRANGLER_SEND_METRICS: "false",
    WRANGLER_SEND_ERROR_REPORTS: "false",
    // The banner is what looks for an update.
    WRANGLER_HIDE_BANNER: "true",
    CLOUDFLARE_CF_FETCH_ENABLED: "false",
  };
  const out = join(scratch, "upload");
  const args = [join(ROOT, "node_modules/wrangler/bin/wrangler.js"), "deploy", "--dry-run", "--outdir", out];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args, { cwd, env });
  expect(stderr).not.toMatch(/WARNING|ERROR/);
  return { stdout, uploaded: code(out) };
}

test("the root's wrangler.toml deploys the example with every binding", async () => {
  const { stdout, uploaded } = await dryRun(ROOT);
  expect(uploaded).toEqual(code(join(ROOT, "example/build/workers")));
  for (const kind of ["KV Namespace", "Durable Object", "Secrets Store Secret", "Rate Limit"]) {
    expect(stdout).toContain(kind);
  }
});

test("a new project's wrangler.toml deploys its whole bundle, and needs no id from the user", async () => {
  const config = {
    upstreams: { here: { kind: "local", files: ["data.ttl"] } },
    datasets: { d: { upstream: "here" } },
    callers: { all: { anonymous: true, grants: { d: "viewer" } } },
  };
  const folder = await projectFolder(config, { "data.ttl": "", ...(await deploymentFiles("signs")) });
  const bundle = await buildBundle(folder, "workers");

  const { stdout, uploaded } = await dryRun(folder);
  expect(uploaded).toEqual(code(bundle));
  expect(uploaded.join()).toContain(".wasm");
  expect(stdout).toMatch(/GATEWAY_STATE[\s\S]*GATEWAY_CACHE/);
  expect(stdout).not.toContain("YOUR_STORE_ID");
  const toml = readFileSync(join(folder, "wrangler.toml"), "utf8");
  expect(toml).toMatch(/^\[observability]\n(?:[^[\n].*\n)*redact_query_string = true$/m);
});

test.each([
  ["My Signs_API", "my-signs-api"],
  ['2027 "$&" wegen', "gateway-2027-wegen"],
  ["道", "gateway"],
])("the project %j is deployed as %s", async (project, name) => {
  const files = await deploymentFiles(project);
  expect(files["wrangler.toml"]).toContain(`name = "${name}"\nmain = "build/workers/index.js"`);
  expect(JSON.parse(files["infra/cdk.json"]).context).toMatchObject({ name, bundle: "../build/lambda" });
});
