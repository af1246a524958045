import { loadProject } from "../../../compiler/load.ts";
import type { Manifest } from "../../../model/manifest.ts";
import { tellNotes } from "../helpers/project.ts";
import { listRoutes } from "../helpers/route-list.ts";
import { count, print, tell } from "../helpers/terminal.ts";

export async function check({ config, live }: { config: string; live?: boolean }): Promise<void> {
  const project = await loadProject(config);
  const { manifest } = project;
  for (const line of listRoutes(manifest)) print(line);
  tellNotes(project);
  for (const name of ungranted(manifest)) tell(`note: No caller has a grant on "${name}", so nobody can use it.`);
  print(`\n${config} is valid: ${inventory(manifest)}.`);
  if (!live) return;

  print("");
  const { tryLive } = await import("../live/live.ts");
  let failures = 0;
  for await (const [subject, { verdict, words }] of tryLive(manifest, config)) {
    print(`${verdict.padEnd(8)}${subject}: ${words}`);
    if (verdict === "FAILED") failures += 1;
  }
  if (failures > 0) throw new Error(`\n${count(failures, "thing")} to put right.`);
  print("\nEverything that was tried works.");
}

function ungranted({ datasets, callers }: Manifest): string[] {
  const granted = new Set(
    callers.flatMap(({ grants }) => grants.flatMap((grant) => ("dataset" in grant ? grant.dataset : []))),
  );
  return datasets.map(({ name }) => name).filter((name) => !granted.has(name));
}

function inventory({ upstreams, datasets, callers, hooks, watches }: Manifest): string {
  return [
    count(upstreams.length, "upstream"),
    count(datasets.length, "dataset"),
    count(datasets.flatMap(({ queries }) => queries).length, "stored query", "stored queries"),
    count(callers.length, "caller"),
    count(hooks.length, "hook"),
    ...(watches ? [count(watches.length, "watch", "watches")] : []),
  ].join(", ");
}
