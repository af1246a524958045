import { dirname, resolve } from "node:path";
import { ConfigError } from "../../../compiler/faults/config-error.ts";
import { loadProject } from "../../../compiler/load.ts";
import { assemble } from "../../../gateway/gateway.ts";
import { messageOf } from "../../../model/problem.ts";
import { keepHeapSmall } from "../../../runtimes/node/heap.ts";
import { nodePlatform } from "../../../runtimes/node/platform.ts";
import { type Address, serveUntilStopped } from "../helpers/listen.ts";
import { tellNotes } from "../helpers/project.ts";
import { sharedStore } from "../helpers/shared-store.ts";
import { tell } from "../helpers/terminal.ts";
import { watchFiles } from "../helpers/watch.ts";

interface ServeOptions extends Address {
  config: string;
  watch?: boolean;
}

export async function serve({ config, port, host, watch }: ServeOptions): Promise<void> {
  const started = Date.now();
  let cachedBytes = (): number => 0;
  // First, since loading a large project would grow the heap for good.
  keepHeapSmall(() => cachedBytes());
  const platform = { ...nodePlatform({ config }), store: await sharedStore(config) };
  let project = await loadProject(config);
  let gateway = assemble({ manifest: project.manifest, platform });
  cachedBytes = () => gateway.cachedBytes();
  tellNotes(project);
  let stopWatches = async (): Promise<void> => {};
  await serveUntilStopped(
    (request, env) => gateway.app.fetch(request, env),
    { port, host },
    () => stopWatches(),
  );
  stopWatches = gateway.startWatches();
  if (!watch) return;

  const watched = (): string[] => [...project.watched, resolve(dirname(config), ".env")];
  await watchFiles(watched(), started, async () => {
    try {
      project = await loadProject(config);
      gateway = gateway.reload(project.manifest);
      await stopWatches();
      stopWatches = gateway.startWatches();
      tellNotes(project);
      tell(`Reloaded ${config}.`);
      return watched();
    } catch (error) {
      tell(`${messageOf(error)}\nStill serving the last good config.`);
      return error instanceof ConfigError ? [...watched(), ...error.watched] : watched();
    }
  });
}
