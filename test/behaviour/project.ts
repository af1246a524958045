import { apiKey, startGateway, startStore } from "../support/gateway.ts";
import { startHub } from "../support/hub.ts";
import { startIssuer } from "../support/issuer.ts";

export const ORIGIN = "https://app.example.org";
export const HOOK_SECRET = `whsec_${btoa("the secret of the test hook")}`;

const PUBLICATIONS = {
  "town/roads/signs": '<urn:stop> <urn:label> "Stop" ; <urn:width> 60 ; <urn:lit> true .',
  "town/roads/signs/versions/1": '<urn:stop> <urn:label> "Halt" .',
  "town/roads/terms": '<urn:road> <urn:label> "道 Coëvorden 🚲" .',
  "town/roads/poles": '<urn:pole> <urn:label> "Pole" .',
  "town/roads/notes": '<urn:note> <urn:label> "Note" .',
  "town/staff/pay": '<urn:clerk> <urn:label> "Private" .',
};

/** One project with a little of everything, on a runtime, in front of the sandbox hub. */
export async function startProject(target) {
  const [hub, issuer] = await Promise.all([startHub({ publications: PUBLICATIONS }), startIssuer()]);
  const auth = { scheme: "laces-token", secret: "LACES_TOKEN" };
  const config = {
    upstreams: {
      hub: { kind: "laces", url: hub.url, auth, api: ["GET /api/v4/repositories", "POST /api/v4/publications"] },
    },
    datasets: {
      signs: {
        upstream: "hub",
        publication: "town/roads/signs",
        graphs: { terms: "town/roads/terms", poles: "town/roads/poles" },
        versions: true,
        queries: "queries",
      },
      notes: { upstream: "hub", publication: "town/roads/notes" },
    },
    callers: {
      website: { anonymous: true, origins: [ORIGIN], grants: { signs: "guest" } },
      reports: { apiKeys: [apiKey("reader")], grants: { signs: "viewer", "hub:town/roads": "viewer" } },
      admin: { apiKeys: [apiKey("admin")], grants: { signs: "manager", notes: "manager", "hub:": "manager" } },
      batch: { apiKeys: [apiKey("batch")], rateLimit: "2/1h", grants: { signs: "guest" } },
      staff: { jwt: issuer.rule, grants: { signs: "viewer" } },
    },
    hooks: { published: { verify: { scheme: "standard-webhooks", secret: "HOOK" }, actions: [{ purge: "signs" }] } },
    limits: { querySize: "8kB" },
  };
  const files = { "queries/labels.rq": "SELECT ?x { ?s <urn:label> ?x }" };
  const secrets = { LACES_TOKEN: hub.secret, HOOK: HOOK_SECRET };
  const store = target.runtime === "lambda" ? await startStore("lambda") : undefined;
  const gateway = await startGateway({ ...target, store, config, files, secrets });
  return { hub, issuer, gateway, stop: () => Promise.all([gateway.stop(), hub.stop(), issuer.stop(), store?.stop()]) };
}
