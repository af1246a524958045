import { signs } from "../../../gateway/upstream/credential.ts";
import type { Dataset, LacesUpstream, Upstream } from "../../../model/manifest.ts";
import type { Platform } from "../../../model/platform.ts";
import { datasetScope } from "../../../sparql/guard/scope.ts";
import { endpointUrl, graphIri } from "../../../sparql/publication-path.ts";
import { ask, inGraph, type Place, type Reply, refusesGraph } from "./ask.ts";
import { tryConfinement } from "./confinement.ts";
import { adviseOn, adviseOnCredential } from "./diagnose.ts";
import { type Finding, type Findings, failed, ok, warning } from "./finding.ts";

/** Tries each dataset of an upstream, each of their graphs, and whether the closed ones stay closed. */
export async function* tryUpstream(upstream: Upstream, datasets: Dataset[], platform: Platform): Findings {
  if (datasets.length === 0) yield [`upstream ${upstream.name}`, warning("No dataset uses it, so it was not tried.")];
  let working: Dataset | undefined;
  const sound = new Set<Dataset>();
  for (const dataset of datasets) {
    const { endpoint, defaultGraphs } = datasetScope(dataset, upstream);
    // A store's account may have access to the listed graphs alone.
    const first = upstream.kind === "laces" ? undefined : defaultGraphs[0];
    const finding = await tryPlace(upstream, first ? inGraph(endpoint, first) : { endpoint, graphs: [] }, platform);
    yield [`dataset ${dataset.name}`, finding];
    if (finding.verdict === "FAILED") continue;

    working ??= dataset;
    sound.add(dataset);
    for (const { alias, target } of dataset.graphs ?? []) {
      const graph = await tryGraph(upstream, target, endpoint, platform);
      yield [`graph ${alias} of ${dataset.name}`, graph];
      if (graph.verdict === "FAILED") sound.delete(dataset);
    }
  }
  if (working?.publication && upstream.kind === "laces") {
    for await (const line of tryHub(upstream, working.publication, platform)) {
      yield line;
      if (line[1].verdict === "FAILED") return;
    }
  }
  yield* tryConfinement(upstream, [...sound], platform);
}

function tryGraph(upstream: Upstream, target: string, endpoint: string, platform: Platform): Promise<Finding> {
  return upstream.kind === "laces"
    ? tryPublication(upstream, target, endpoint, platform)
    : tryPlace(upstream, inGraph(endpoint, target), platform);
}

async function tryPlace(upstream: Upstream, place: Place, platform: Platform): Promise<Finding> {
  return judge(await ask(upstream, place, platform), upstream, place, platform);
}

async function judge(reply: Reply, upstream: Upstream, place: Place, platform: Platform): Promise<Finding> {
  if (reply.status === 401) return failed(await adviseOnCredential(upstream, place, platform));
  if (reply.problem) return failed(adviseOn(reply.problem, reply.status, upstream));
  return reply.found ? ok("It answers, and holds data.") : warning("It answers, but shows no triples.");
}

/** At its own endpoint first: merged into another, a publication that is missing or empty would not show. */
async function tryPublication(
  hub: LacesUpstream,
  path: string,
  endpoint: string,
  platform: Platform,
): Promise<Finding> {
  const alone = await tryPlace(hub, { endpoint: endpointUrl(path, hub), graphs: [] }, platform);
  if (alone.verdict === "FAILED") return alone;
  const merged = await tryAsGraph(hub, path, endpoint, platform);
  return merged.verdict === "FAILED" ? merged : alone;
}

/** For a publication that is known to be readable, so that a refusal can only be of its name as a graph. */
async function tryAsGraph(hub: LacesUpstream, path: string, endpoint: string, platform: Platform): Promise<Finding> {
  const iri = graphIri(path, hub);
  const place = inGraph(endpoint, iri);
  const reply = await ask(hub, place, platform);
  const { status } = reply;
  if (!refusesGraph(status)) return judge(reply, hub, place, platform);
  return failed(`The hub refuses the graph <${iri}> (${status}). Check upstreams.${hub.name}.graphBase.`);
}

/** Every query names its own publication as a graph, and only some have an escape in their URL. */
async function* tryHub(hub: LacesUpstream, publication: string, platform: Platform): Findings {
  const endpoint = endpointUrl(publication, hub);
  const named = await tryAsGraph(hub, publication, endpoint, platform);
  yield [`graphBase of ${hub.name}`, named.verdict === "FAILED" ? named : ok(`Graphs start with ${hub.graphBase}.`)];
  if (named.verdict === "FAILED" || !signs(hub)) return;

  const escaped = `${endpoint}?default-graph-uri=${encodeURIComponent(graphIri(publication, hub))}`;
  const signed = await tryPlace(hub, { endpoint: escaped, graphs: [] }, platform);
  const accepted = ok(`The hub accepts "${hub.auth.signedUrl}" for a URL with escapes.`);
  yield [`signedUrl of ${hub.name}`, signed.verdict === "FAILED" ? signed : accepted];
}
