import { loadManifest } from "../../../compiler/load.ts";
import { createGateway } from "../../../index.ts";
import type { LacesUpstream } from "../../../model/manifest.ts";
import { nodePlatform } from "../../../runtimes/node/platform.ts";
import { listen } from "../../../runtimes/node/server.ts";
import { inExample, readExampleData } from "../../sandbox/example.ts";
import { createHub } from "../../sandbox/hub.ts";
import { Publications } from "../../sandbox/publications.ts";
import { makeToken } from "../../sandbox/token.ts";
import { type Address, serveUntilStopped } from "../helpers/listen.ts";
import { makeManager } from "../helpers/manager.ts";
import { print } from "../helpers/terminal.ts";

/** Runs the example project against a sandbox of its own. Its keys are made now, and never written anywhere. */
export async function demo(address: Address): Promise<void> {
  const config = inExample("gateway.yaml");
  const manifest = await loadManifest(config);
  const upstream = manifest.upstreams[0] as LacesUpstream;

  const { token, secret } = makeToken();
  const publications = new Publications(upstream.graphBase, await readExampleData());
  const hub = await listen(createHub(publications, { tokens: [token], publicPaths: [] }), {
    port: 0,
    host: "127.0.0.1",
  });
  upstream.url = hub.url;

  const { caller, key } = await makeManager("manager", manifest);
  manifest.callers.push(caller);
  const gateway = createGateway({ manifest, platform: nodePlatform({ config, env: { LACES_TOKEN: secret } }) });
  const url = await serveUntilStopped(gateway.fetch, address).catch(async (error) => {
    await hub.close();
    throw error;
  });

  print(`
  Console      ${url}/
  Manager key  ${key}
  Sandbox hub  ${hub.url} (a stand-in for Laces that verifies each signature)

Try a stored query:

  curl '${url}/datasets/fleet/queries/search?text=cargo'
`);
}
