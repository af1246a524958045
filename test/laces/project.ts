import { onTestFinished } from "vitest";
import { apiKey } from "../support/gateway.ts";
import { startHub } from "../support/hub.ts";
import { bearer, gist, openGateway } from "../support/library.ts";

export const SIGNS = "acme/roads/signs";
export const triple = (text) => `<urn:s> <urn:p> "${text}" .`;

/** A sandbox whose uploads, with `slow`, stay pending until `finishLoading()`. */
export async function testHub({ slow, ...options } = {}) {
  const loads = [];
  const loading = slow ? () => new Promise((resolve) => loads.push(resolve)) : undefined;
  const hub = await startHub({
    bits: 1024,
    publications: { [`${SIGNS}/versions/1`]: triple("one") },
    loading,
    ...options,
  });
  onTestFinished(() => hub.stop());
  hub.finishLoading = async () => {
    for (const finish of loads.splice(0)) finish();
  };
  return hub;
}

export function configOf(hub, { upstream, dataset, ...sections } = {}) {
  const caller = (role) => ({ apiKeys: [apiKey(role)], grants: { signs: role, "hub:": role } });
  return {
    upstreams: { hub: { kind: "laces", url: hub.url, auth: { scheme: "laces-token", secret: "TOKEN" }, ...upstream } },
    datasets: { signs: { upstream: "hub", publication: SIGNS, versions: true, queries: "queries", ...dataset } },
    callers: Object.fromEntries(["guest", "viewer", "publisher", "manager"].map((role) => [role, caller(role)])),
    ...sections,
  };
}

const FILES = { "queries/texts.rq": "SELECT ?x { ?s ?p ?x }" };

/** A gateway in this process. Each caller's key is the name of its role. */
export async function openProject(hub, { platform, secrets, files, ...settings } = {}) {
  const gateway = await openGateway({
    config: configOf(hub, settings),
    files: { ...FILES, ...files },
    secrets: { TOKEN: hub.secret, ...secrets },
    platform,
  });
  const as = (role, path, init = {}) => gateway.fetch(path, { ...init, headers: { ...bearer(role), ...init.headers } });
  return {
    ...gateway,
    as,
    texts: () => gist(as("guest", "/datasets/signs/queries/texts")),
    labels: async () =>
      (await (await as("guest", "/datasets/signs/versions")).json()).versions.map(({ label }) => label),
    publish: (search, body, type = "text/turtle", role = "publisher") =>
      as(role, `/datasets/signs/versions${search}`, { method: "POST", headers: { "content-type": type }, body }),
  };
}
