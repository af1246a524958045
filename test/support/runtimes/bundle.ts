import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { loadManifest } from "../../../src/compiler/load.ts";
import { compile, manifestFile, needsEngine } from "../../../src/tools/bundler/compile.ts";
import { replaceFolder } from "../../../src/tools/bundler/folder.ts";
import { CLI, NODE_COMPILE_CACHE } from "./child.ts";

/** Builds the project in `folder` as a user does, and gives the bundle's folder. */
export async function buildBundle(folder, target) {
  const options = { cwd: folder, env: { ...process.env, NODE_COMPILE_CACHE } };
  await promisify(execFile)(process.execPath, [CLI, "build", "--target", target], options);
  return join(folder, "build", target);
}

const compiled = {};

/** The same bundle, with the gateway's code compiled once for all the projects of this process. */
export async function quickBundle(folder, target) {
  const manifest = await loadManifest(join(folder, "gateway.yaml"));
  const withEngine = needsEngine(manifest);
  const key = `${target} ${withEngine}`;
  compiled[key] ??= compile(target, withEngine);
  const bundle = join(folder, "build", target);
  await replaceFolder(bundle, [...(await compiled[key]), manifestFile(target, manifest)]);
  return bundle;
}
