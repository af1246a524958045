import { type Signer, signs } from "../../../gateway/upstream/credential.ts";
import type { Dataset, Graph, LacesUpstream, Upstream } from "../../../model/manifest.ts";
import type { Platform } from "../../../model/platform.ts";
import { datasetScope } from "../../../sparql/guard/scope.ts";
import { endpointUrl, graphIri } from "../../../sparql/publication-path.ts";
import { ask, failureOf, inGraph, type Place, type Reply } from "./ask.ts";
import { tryConfinement } from "./confinement.ts";
import { adviseOn, adviseOnCredential } from "./diagnose.ts";
import { type Finding, type Findings, failed, ok, warning } from "./finding.ts";
import { GraphSettings } from "./graph-settings.ts";
import { tryVersions } from "./versions.ts";

/** Tries each dataset of an upstream, each of their graphs, and whether the closed ones stay closed. */
export async function* tryUpstream(upstream: Upstream, datasets: Dataset[], platform: Platform): Findings {
  if (datasets.length === 0) yield [`upstream ${upstream.name}`, warning("No dataset uses it, so it was not tried.")];
  /** Those that answer, each with the graphs that do. */
  const working: Dataset[] = [];
  const sound: Dataset[] = [];
  for (const dataset of datasets) {
    const { endpoint, defaultGraphs } = datasetScope(dataset, upstream);
    // A store's account may have access to the listed graphs alone.
    const first = upstream.kind === "laces" ? undefined : defaultGraphs[0];
    const finding = await tryPlace(upstream, first ? inGraph(endpoint, first) : { endpoint, graphs: [] }, platform);
    yield [`dataset ${dataset.name}`, finding];
    if (finding.verdict === "FAILED") continue;

    const graphs: Graph[] = [];
    for (const graph of dataset.graphs ?? []) {
      const found = await tryPlace(upstream, placeOf(graph, endpoint, upstream), platform);
      yield [`graph ${graph.alias} of ${dataset.name}`, found];
      if (found.verdict !== "FAILED") graphs.push(graph);
    }
    working.push({ ...dataset, graphs });
    if (graphs.length === (dataset.graphs?.length ?? 0)) sound.push(dataset);
  }
  if (upstream.kind === "laces") yield* tryHub(upstream, working, sound, platform);
  else yield* tryConfinement(upstream, sound, platform);
}

/** A publication is tried at its own endpoint: merged into another, one that is missing or empty would not show. */
function placeOf({ target }: Graph, endpoint: string, upstream: Upstream): Place {
  return upstream.kind === "laces"
    ? { endpoint: endpointUrl(target, upstream), graphs: [] }
    : inGraph(endpoint, target);
}

async function tryPlace(upstream: Upstream, place: Place, platform: Platform): Promise<Finding> {
  return judge(await ask(upstream, place, platform), upstream, place, platform);
}

async function judge(reply: Reply, upstream: Upstream, place: Place, platform: Platform): Promise<Finding> {
  if (reply.status === 401) return failed(await adviseOnCredential(upstream, place, platform));
  if (reply.problem) return failed(adviseOn(reply.problem, reply.status, upstream));
  return reply.found ? ok("It answers, and holds data.") : warning("It answers, but shows no triples.");
}

/** What is not known of Laces: how it wants graphs stated, and which form of a URL it wants signed. */
async function* tryHub(hub: LacesUpstream, working: Dataset[], sound: Dataset[], platform: Platform): Findings {
  const publication = working[0]?.publication;
  if (publication === undefined) return;
  for (const dataset of working.filter(({ versions }) => versions)) {
    yield [`versions of ${dataset.name}`, await tryVersions(hub, dataset, platform)];
  }
  const subject = `graphBase and graphsIn of ${hub.name}`;
  const settings = await GraphSettings.prepare(hub, working, platform).catch(failureOf);
  if ("problem" in settings) {
    return yield [subject, failed(`They could not be tried. ${adviseOn(settings.problem, settings.status, hub)}`)];
  }
  const stated = await settings.judge();
  yield [subject, stated];
  if (stated.verdict === "FAILED") return;

  if (signs(hub)) {
    const signed = await trySignedUrl(hub, publication, platform);
    yield [`signedUrl of ${hub.name}`, signed];
    if (signed.verdict === "FAILED") return;
  }
  yield* tryConfinement(hub, sound, platform, () => settings.remedy());
}

/** Only some requests have an escape in their URL. A hub that refuses the parameter has accepted the signature. */
async function trySignedUrl(hub: LacesUpstream & Signer, publication: string, platform: Platform): Promise<Finding> {
  const graph = graphIri(publication, { ...hub, graphBase: hub.graphParameterBase ?? hub.graphBase });
  const place = {
    endpoint: `${endpointUrl(publication, hub)}?default-graph-uri=${encodeURIComponent(graph)}`,
    graphs: [],
  };
  const reply = await ask(hub, place, platform);
  const isAccepted = !reply.problem || (reply.status !== undefined && reply.status !== 401);
  if (isAccepted) return ok(`The hub accepts "${hub.auth.signedUrl}" for a URL with escapes.`);
  return judge(reply, hub, place, platform);
}
