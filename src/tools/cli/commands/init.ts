import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import picomatch from "picomatch";
import { readTextFile } from "../../../files/text-file.ts";
import { deploymentFiles } from "../../bundler/deployment-files.ts";
import { createFile, OWNER_ONLY } from "../helpers/files.ts";
import { type Pasted, readPasted } from "../helpers/pasted-url.ts";
import { DOT_ENV, nameFor, SECRET_FILES, starterFiles } from "../helpers/starter.ts";
import { print } from "../helpers/terminal.ts";

const SANDBOX = "http://127.0.0.1:8788";
const SAMPLE = `${SANDBOX}/example/fleet/vehicles/sparql?default-graph-uri=${SANDBOX}/example/fleet/library`;

export async function init(url: string | undefined, { dir }: { dir: string }): Promise<void> {
  const pasted = readPasted(url ?? SAMPLE);
  if (existsSync(join(dir, "gateway.yaml"))) {
    throw new Error(`${join(dir, "gateway.yaml")} exists already, so nothing was written. Choose a folder with --dir.`);
  }
  const name = basename(resolve(dir));
  const { "gateway.yaml": config = "", ...starter } = starterFiles(name, pasted);
  // The config comes last, so that a run that fails half way can be repeated.
  const files = { ...starter, ".env": DOT_ENV, ...(await deploymentFiles(name)), "gateway.yaml": config };
  for (const [path, text] of Object.entries(files)) {
    const created = await createFile(join(dir, path), text, path === ".env" ? OWNER_ONLY : undefined);
    print(`${created ? "created" : "kept   "}  ${join(dir, path)}`);
  }

  const exposed = await unignored(SECRET_FILES, join(dir, ".gitignore"));
  if (exposed.length > 0) {
    print(`\nYour .gitignore does not list ${exposed.join(", ")}, which may hold secrets. Add those, and /build.`);
  }
  const steps = nextSteps(pasted, dir).map((step, index) => `  ${index + 1}. ${step}`);
  print(`\nNext${resolve(dir) === resolve() ? "" : `, in ${dir}`}:\n${steps.join("\n")}`);
  print("\nFor a tree, a search and typed lists of your data, with no SPARQL to write:\n  npx laces-gateway generate");
}

async function unignored(files: string[], gitIgnore: string): Promise<string[]> {
  const lines = (await readTextFile(gitIgnore)).split("\n").map((line) => line.trim().replace(/^\//, ""));
  const patterns = lines.filter((line) => /^[^!#]/.test(line));
  return files.filter((file) => !picomatch.isMatch(file, patterns, { dot: true }));
}

/** The sandbox names its graphs after its address, so that must be spelled as the config has it. */
function sandboxFlags(hub: string): string {
  const [{ hostname, port }, usual] = [new URL(hub), new URL(SANDBOX)];
  const host = hostname === usual.hostname ? "" : ` --host ${hostname.replace(/[[\]]/g, "")}`;
  return port === usual.port ? host : `${host} --port ${port || 80}`;
}

function nextSteps({ hub, local, publication }: Pasted, dir: string): string[] {
  const installed = existsSync(join(dir, "node_modules", "laces-gateway"));
  return [
    ...(installed ? [] : ["npm install PACKAGE   (the tarball, git URL or name that this command came from)"]),
    local
      ? `npx laces-gateway sandbox --save-secret .env${sandboxFlags(hub)}   (leave it running, and go on in another terminal)`
      : `Put your token in .env: LACES_TOKEN='{"tokenId": "…", "privateKey": "…"}'`,
    "npx laces-gateway check --live",
    "npx laces-gateway serve --watch",
    `curl http://127.0.0.1:8787/datasets/${nameFor(publication)}/queries/classes`,
  ];
}
