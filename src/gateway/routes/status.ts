import type { Dataset, Upstream } from "../../model/manifest.ts";
import { Problem } from "../../model/problem.ts";
import { datasetScope } from "../../sparql/guard/scope.ts";
import { unauthenticated } from "../callers/authorise.ts";
import type { Identity } from "../callers/identity.ts";
import { countsOf } from "../execution/counts.ts";
import { named, type Services } from "../execution/services.ts";
import { type CallerContext, json, type Reply } from "../http/context.ts";
import { type Call, protocolCall } from "../upstream/call.ts";
import { probe, type UpstreamState } from "../upstream/probe.ts";
import { reachOfPurges } from "./cache.ts";

/** The state of the upstreams and watches behind what the caller manages. */
export async function status({ identity, services, line }: CallerContext): Promise<Reply> {
  const managed = [...identity.roles].filter(([, role]) => role === "manager").map(([key]) => key);
  if (managed.length === 0) throw refusal(identity);

  const probes = [...services.upstreams.values()].flatMap(({ link }) => {
    const { upstream } = link;
    const datasets = services.manifest.datasets.filter((dataset) => dataset.upstream === upstream.name);
    const own = datasets.find(({ name }) => managed.includes(name));
    if (!own && !managed.some((key) => key.startsWith(`${upstream.name}:`))) return [];
    const call = smallestCall(upstream, own ?? datasets[0]);
    return probe({ ...call, headers: { "x-request-id": String(line.id), ...call.headers } }, link);
  });
  const [upstreams, watches] = await Promise.all([Promise.all(probes), watchesOf(managed, services)]);
  const warnings = upstreams.flatMap(warningsOf);
  return json({ purges: reachOfPurges(services.platform), warnings, upstreams, watches, counts: countsOf(services) });
}

/** Those on the datasets that the caller manages, by themselves or with their upstream. */
async function watchesOf(
  managed: string[],
  { manifest, datasets, deliveries }: Services,
): Promise<object[] | undefined> {
  if (!manifest.watches) return undefined;
  const { statusOf } = await import("../watches/status.ts");
  const isManaged = (dataset: string): boolean =>
    managed.includes(dataset) || managed.includes(`${named(datasets, dataset).upstream.name}:`);
  return Promise.all(
    manifest.watches.filter(({ dataset }) => isManaged(dataset)).map((one) => statusOf(one, deliveries)),
  );
}

function refusal({ anonymous }: Identity): Problem {
  const detail = "/status takes the role manager on a dataset or an upstream.";
  return anonymous ? unauthenticated(`${detail} Send a credential that has it.`) : new Problem("forbidden", detail);
}

function smallestCall(upstream: Upstream, dataset: Dataset | undefined): Call {
  if (upstream.kind === "laces" && !dataset) {
    const headers = { accept: "application/json" };
    return { method: "GET", url: `${upstream.url}/api/v4/groups`, parameters: [], headers, write: false };
  }
  const endpoint = dataset ? datasetScope(dataset, upstream).endpoint : upstream.url;
  // Laces may take nothing but SELECT.
  const [form, text] =
    upstream.kind === "laces" ? (["select", "SELECT ?p { ?s ?p ?o } LIMIT 1"] as const) : (["ask", "ASK { }"] as const);
  return protocolCall({ form, endpoint, text, graphs: [] }, upstream);
}

function warningsOf({ name, credential, expires = "", warning }: UpstreamState): string[] {
  if (warning) return [`The secret of "${name}": ${warning}`];
  if (credential !== "expiring" && credential !== "expired") return [];
  const verb = credential === "expired" ? "expired" : "expires";
  return [`The credential of "${name}" ${verb} on ${expires.slice(0, 10)}. Renew it, and replace the secret.`];
}
