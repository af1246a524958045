import type { Dataset, Graph, LacesUpstream, Upstream } from "../../model/manifest.ts";
import { excerpt } from "../../model/problem.ts";
import { expandedIri } from "../../sparql/prefixes.ts";
import { parsePublication, unpinned } from "../../sparql/publication-path.ts";
import { isIri } from "../../sparql/terms.ts";
import { unknown } from "../faults/advice.ts";
import type { Report } from "../faults/report.ts";
import { MOST_PROPERTIES } from "../queries/table-keys.ts";
import type { DatasetSettings } from "../schema/dataset.ts";
import { DEFAULT_CACHE } from "../schema/units.ts";
import { withRevision } from "./revision.ts";

type Graphs = Pick<Dataset, "publication" | "graphs" | "defaultGraphs" | "writable">;
type LabelSettings = Pick<Dataset, "languages" | "labelProperties">;

export const MOST_LANGUAGES = 50;

const KINDS_FOR_KEY = [
  ["publication", ["laces"]],
  ["versions", ["laces"]],
  ["path", ["sparql"]],
  ["writable", ["laces", "sparql"]],
] as const;

/** A dataset without its stored queries, unless its graphs are at fault. */
export async function buildDataset(
  name: string,
  settings: DatasetSettings,
  upstream: Upstream,
  report: Report,
): Promise<Dataset | undefined> {
  reportKeysOfOtherKinds(settings, upstream, report);
  const graphs = upstream.kind === "laces" ? onLaces(settings, upstream, report) : onStore(settings, report);
  if (!graphs) return undefined;
  const { description, queries, graphs: _written, languages, labelProperties, ...rest } = settings;
  const prefixes = Object.fromEntries(settings.prefixes);
  const cache = { ...DEFAULT_CACHE, ...settings.cache };
  const { folder: _folder, ignore: _ignore, ...queryOptions } = { ...queries };
  const revised = await withRevision({ name, ...rest, ...graphs, prefixes, cache });
  // Like the options of the queries, these show in a plan, and so need not be in the revision.
  const labels = labelSettings({ languages, labelProperties }, prefixes, report);
  return {
    ...revised,
    ...labels,
    description,
    queries: [],
    ...(Object.keys(queryOptions).length > 0 && { queryOptions }),
  };
}

/** The path of a publication, from anything that people paste for one. */
export function pastedPublication(pasted: string, hub: Pick<LacesUpstream, "url" | "graphBase">): string | undefined {
  const path = parsePublication(pasted.replace(/^<|>$/g, "").replace(/[?#].*/s, ""), hub);
  return path !== undefined && unpinned(path).split("/").length >= 3 ? path : undefined;
}

function reportKeysOfOtherKinds(settings: DatasetSettings, { name, kind }: Upstream, report: Report): void {
  for (const [key, kinds] of KINDS_FOR_KEY) {
    const value = settings[key];
    const used = Array.isArray(value) ? value.length > 0 : Boolean(value);
    if (!used || kinds.some((fitting) => fitting === kind)) continue;
    report.at(key).fault(`This is for upstreams of kind ${kinds.join(" or ")}, and "${name}" is ${kind}.`, "key");
  }
}

/** A dataset's keys for labels, with the names of the properties written out. */
function labelSettings(written: LabelSettings, prefixes: Record<string, string>, report: Report): LabelSettings {
  for (const [key, most] of [
    ["languages", MOST_LANGUAGES],
    ["labelProperties", MOST_PROPERTIES],
  ] as const) {
    const length = written[key]?.length ?? 1;
    if (length < 1 || length > most) report.at(key).fault(`List 1 to ${most}, or leave this out.`);
  }
  const advice = "Write a property's IRI, or a name with one of the dataset's prefixes, as in skos:prefLabel.";
  const labelProperties = written.labelProperties?.flatMap(
    (name, index) => expandedIri(name, [prefixes]) ?? report.at("labelProperties", index).fault(advice) ?? [],
  );
  return { languages: written.languages, labelProperties };
}

function onLaces(settings: DatasetSettings, hub: LacesUpstream, report: Report): Graphs | undefined {
  const pathOf = (pasted: string, place: Report): string | undefined => {
    const path = pastedPublication(pasted, hub);
    if (!path)
      return place.fault(`Write a publication's path, group/repository/publication, or its URL on ${hub.url}.`);
    noteDroppedGraphs(pasted, settings, hub, place);
    return path;
  };

  const graphs = listedGraphs(settings, report, pathOf);
  if (settings.publication === undefined) {
    return report.state(`${report.name} needs the key "publication", since "${hub.name}" is a Laces hub.`, "key");
  }
  const publication = pathOf(settings.publication, report.at("publication"));
  if (!graphs || !publication) return undefined;
  // Without an alias, the own publication could not be named in `writable`.
  const known = [...graphs, { alias: publication, target: publication }];
  const ownUnlessPinned = publication === unpinned(publication) ? [publication] : [];
  return {
    publication,
    graphs,
    defaultGraphs: targetsOf(settings.defaultGraphs, known, report.at("defaultGraphs")) ?? [],
    writable: targetsOf(settings.writable, known, report.at("writable")) ?? ownUnlessPinned,
  };
}

/** An endpoint's URL, as the hub shows it, may name the publications that are queried along with it. */
function noteDroppedGraphs(pasted: string, settings: DatasetSettings, hub: LacesUpstream, report: Report): void {
  const pathOf = (written: string): string => pastedPublication(written, hub) ?? written;
  const own = pathOf(settings.publication ?? "");
  for (const [key, iri] of new URLSearchParams(/\?([^#>]*)/.exec(pasted)?.[1])) {
    if (!/^(?:default|named)-graph-uri$/.test(key) || iri === "" || pathOf(iri) === own) continue;
    const isDefault = key.startsWith("default");
    const aliases = isDefault ? (settings.defaultGraphs ?? []) : [...(settings.graphs?.keys() ?? [])];
    if (aliases.some((alias) => pathOf(settings.graphs?.get(alias) ?? "") === pathOf(iri))) continue;
    const advice = `List it under "graphs"${isDefault ? ', and its alias under "defaultGraphs"' : ""}.`;
    report.note(`The ${key} in this URL has no effect, so ${excerpt(pathOf(iri), 300)} is left out. ${advice}`);
  }
}

function onStore(settings: DatasetSettings, report: Report): Graphs | undefined {
  if (!settings.graphs) {
    for (const key of ["defaultGraphs", "writable"] as const) {
      if (!settings[key]) continue;
      report.at(key).fault('This chooses among "graphs". Without those, the dataset is the whole endpoint.', "key");
    }
    return { defaultGraphs: [], writable: [] };
  }
  if (settings.graphs.size === 0) return report.at("graphs").fault("List at least one graph.");
  if (settings.defaultGraphs?.length === 0) report.at("defaultGraphs").fault("List an alias, or leave this out.");
  const graphs = listedGraphs(settings, report, (iri, place) =>
    isIri(iri) ? iri : place.fault("Write the graph's absolute IRI, without < > or spaces."),
  );
  if (!graphs) return undefined;
  return {
    graphs,
    defaultGraphs: targetsOf(settings.defaultGraphs, graphs, report.at("defaultGraphs")) ?? [],
    writable: targetsOf(settings.writable, graphs, report.at("writable")) ?? [],
  };
}

function listedGraphs(
  settings: DatasetSettings,
  report: Report,
  targetOf: (written: string, place: Report) => string | undefined,
): Graph[] | undefined {
  const graphs = Array.from(settings.graphs ?? [], ([alias, written]) => ({
    alias,
    target: targetOf(written, report.at("graphs", alias)),
  }));
  return graphs.every((graph): graph is Graph => graph.target !== undefined) ? graphs : undefined;
}

function targetsOf(aliases: string[] | undefined, graphs: Graph[], report: Report): string[] | undefined {
  if (!aliases) return undefined;
  const byAlias = new Map(graphs.map(({ alias, target }) => [alias, target]));
  const targets = aliases.map(
    (alias, index) => byAlias.get(alias) ?? report.at(index).fault(unknown("alias", alias, [...byAlias.keys()])),
  );
  return [...new Set(targets.filter((target) => target !== undefined))];
}
