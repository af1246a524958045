import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { loadManifest } from "../../../compiler/load.ts";
import { receiversOf } from "../../../gateway/hooks/notify.ts";
import { utf8 } from "../../../model/encoding.ts";
import type { Manifest } from "../../../model/manifest.ts";
import { type BundleFile, compile, manifestFile, needsEngine, TARGETS, type Target } from "../../bundler/compile.ts";
import { checkReplaceable, DESCRIPTION, replaceFolder } from "../../bundler/folder.ts";
import { checkIntervals, scheduleWarning } from "../../bundler/schedules.ts";
import { workersWarnings } from "../../bundler/workers-warnings.ts";
import { print, tell } from "../helpers/terminal.ts";

interface Options {
  config: string;
  target?: Target;
  /** Each bundle is a folder in this one, named for its target. */
  out?: string;
}

export async function build({ config, target, out = join(dirname(config), "build") }: Options): Promise<void> {
  const manifest = await loadManifest(config);
  checkIntervals(manifest);
  const secrets = secretsOf(manifest);
  const timeout = Math.max(0, ...manifest.upstreams.map((upstream) => upstream.timeout));

  // Nothing is written until every bundle is known to be good.
  const bundles = new Map<string, BundleFile[]>();
  const targets = target ? [target] : TARGETS;
  const watches = manifest.watches?.map(({ name }) => name);
  for (const name of targets) {
    const folder = join(out, name);
    await checkReplaceable(folder);
    const description = JSON.stringify({ format: 1, target: name, secrets, timeout, watches }, null, 2);
    const code = await compile(name, needsEngine(manifest));
    bundles.set(folder, [
      ...code,
      manifestFile(name, manifest),
      { name: DESCRIPTION, bytes: utf8(`${description}\n`) },
    ]);
  }

  for (const [folder, files] of bundles) {
    await replaceFolder(folder, files);
    print(`${folder}  ${sizeOf(files)}`);
  }
  if (target !== "lambda") for (const warning of workersWarnings(manifest)) tell(`warning: ${warning}`);
  for (const name of targets) {
    const warning = await scheduleWarning(manifest, name, dirname(config));
    if (warning) tell(`warning: ${warning}`);
  }
  if (secrets.length > 0) print(`Secrets to provide: ${secrets.join(", ")}`);
}

function secretsOf(manifest: Manifest): string[] {
  const { upstreams, hooks } = manifest;
  const names = [
    ...upstreams.flatMap(({ auth }) => auth?.secret ?? []),
    ...hooks.map(({ verify }) => verify.secret),
    ...receiversOf(manifest).map(({ secret }) => secret),
  ];
  return [...new Set(names)].sort();
}

function sizeOf(files: BundleFile[]): string {
  const all = Buffer.concat(files.map(({ bytes }) => bytes));
  const kB = ({ length }: Buffer): string => `${Math.ceil(length / 1000)} kB`;
  return `${files.length} files, ${kB(all)} (${kB(gzipSync(all))} gzipped)`;
}
