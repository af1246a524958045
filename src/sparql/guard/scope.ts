// The graphs, services and functions that a dataset or a Laces path allows.

import type { Dataset, GraphsIn, LacesUpstream, Role, Upstream } from "../../model/manifest.ts";
import { badParameter, excerpt } from "../../model/problem.ts";
import { atLeast } from "../../model/roles.ts";
import { endpointUrl, graphIri, isSegment, parsePublication, unpinned } from "../publication-path.ts";

/** What an operation may reach. */
export interface Scope extends Pick<Dataset, "name" | "prefixes" | "services" | "loadFrom" | "functions"> {
  /** Where its queries go. */
  endpoint: string;
  /** The IRIs that make up the default graph when the caller names none. */
  defaultGraphs: string[];
  /** Whether an update can change anything here. */
  takesUpdates: boolean;
  /** Absent for an open dataset. */
  allowed?: AllowedGraphs;
}

/** The graphs that a closed dataset allows. */
export interface AllowedGraphs {
  /** The IRI that the upstream knows a graph by, if it may be read. The name is any that callers may use. */
  readable(name: string): string | undefined;
  writable(iri: string): boolean;
  /** The IRIs of the named graphs when the caller names none. */
  listed: string[];
  /** What a refusal advises. */
  advice: { read: string; write: string };
  laces?: {
    /** The IRI of the endpoint's own publication. */
    own: string;
    /** The hub's URL for a publication's endpoint, if it may be read. */
    service(url: string): string | undefined;
    graphsIn: GraphsIn;
    /** A graph's IRI, as the hub wants it in a parameter. */
    inParameter(iri: string): string;
  };
}

const scopes = new WeakMap<Dataset, Scope>();

export function datasetScope(dataset: Dataset, upstream: Upstream, version?: string): Scope {
  if (version !== undefined) return buildScope(dataset, upstream, pin(dataset, version));
  const scope = scopes.get(dataset) ?? buildScope(dataset, upstream, dataset.publication);
  scopes.set(dataset, scope);
  return scope;
}

/** The scope of the drop-in route, where the caller's grants take the place of a list of graphs. */
export function pathScope(hub: LacesUpstream, publication: string, roleOn: (path: string) => Role | undefined): Scope {
  const granted = (name: string, role: Role): string | undefined => {
    const path = parsePublication(name, hub);
    return path !== undefined && atLeast(roleOn(path), role) ? path : undefined;
  };
  const allowed: AllowedGraphs = {
    ...allowedOnLaces(hub, publication, (name) => granted(name, "viewer")),
    writable: (iri) => granted(iri, "publisher") !== undefined,
    listed: [graphIri(publication, hub)],
    advice: {
      read: "Name a publication on which you have the role viewer.",
      write: "Name a publication on which you have the role publisher.",
    },
  };
  const takesUpdates = granted(publication, "publisher") !== undefined;
  const nothingElse = { prefixes: {}, services: [], loadFrom: [], functions: [], defaultGraphs: [] };
  return { name: publication, endpoint: endpointUrl(publication, hub), takesUpdates, allowed, ...nothingElse };
}

function pin({ name, publication, versions }: Dataset, version: string): string {
  if (!versions || publication === undefined) {
    throw badParameter("version", `"${name}" has no versions to choose from. Leave out "version".`);
  }
  if (!isSegment(version)) {
    throw badParameter("version", `"${excerpt(version)}" is not a version label. Labels look like 1 or 5_0_2.`);
  }
  const pinned = `${unpinned(publication)}/versions/${version}`;
  if (publication !== unpinned(publication) && publication !== pinned) {
    throw badParameter("version", `"${name}" is pinned to ${publication}. Leave out "version".`);
  }
  return pinned;
}

function buildScope(dataset: Dataset, upstream: Upstream, own: string | undefined): Scope {
  const { name, prefixes, services, loadFrom, functions } = dataset;
  const graphs = upstream.kind === "laces" ? onLaces(dataset, upstream, own ?? "") : onStore(dataset, upstream);
  const takesUpdates = graphs.allowed?.listed.some(graphs.allowed.writable) ?? upstream.kind !== "local";
  return { name, prefixes, services, loadFrom, functions, takesUpdates, ...graphs };
}

type Graphs = Pick<Scope, "endpoint" | "defaultGraphs" | "allowed">;

function onStore(dataset: Dataset, upstream: Upstream): Graphs {
  const endpoint = resourceUrl(upstream.url, dataset.path);
  if (!dataset.graphs) return { endpoint, defaultGraphs: dataset.defaultGraphs };
  const listed = [...new Set(dataset.graphs.map(({ target }) => target))];
  const aliases = targetsByAlias(dataset);
  const allowed: AllowedGraphs = {
    readable: (name) => aliases.get(name) ?? (listed.includes(name) ? name : undefined),
    writable: (iri) => dataset.writable.includes(iri),
    listed,
    advice: adviceFor(dataset),
  };
  return { endpoint, defaultGraphs: dataset.defaultGraphs.length > 0 ? dataset.defaultGraphs : listed, allowed };
}

/** `own` is the dataset's publication, or the version of it that the caller chose. */
function onLaces(dataset: Dataset, hub: LacesUpstream, own: string): Graphs {
  const aliases = targetsByAlias(dataset);
  const paths = new Set([dataset.publication ?? own, ...aliases.values()]);
  const versioned = dataset.versions ? [...paths].filter((path) => path === unpinned(path)) : [];
  const pinned = (path: string): string => (path === dataset.publication ? own : path);
  const iri = (path: string): string => graphIri(pinned(path), hub);
  const allowedPath = (name: string): string | undefined => {
    const path = aliases.get(name) ?? parsePublication(name, hub);
    if (path === undefined) return undefined;
    return paths.has(path) || versioned.includes(unpinned(path)) ? pinned(path) : undefined;
  };
  const allowed: AllowedGraphs = {
    ...allowedOnLaces(hub, own, allowedPath),
    writable: (graph) => dataset.writable.some((path) => graphIri(path, hub) === graph),
    listed: Array.from(paths, iri),
    advice: adviceFor(dataset),
  };
  return { endpoint: endpointUrl(own, hub), defaultGraphs: dataset.defaultGraphs.map(iri), allowed };
}

function allowedOnLaces(
  hub: LacesUpstream,
  own: string,
  allowedPath: (name: string) => string | undefined,
): Pick<AllowedGraphs, "readable" | "laces"> {
  const spelled = (name: string, spell: typeof graphIri): string | undefined => {
    const path = allowedPath(name);
    return path === undefined ? undefined : spell(path, hub);
  };
  return {
    readable: (name) => spelled(name, graphIri),
    laces: {
      own: graphIri(own, hub),
      service: (url) => spelled(url, endpointUrl),
      graphsIn: hub.graphsIn ?? "parameters",
      inParameter: (iri) => (hub.graphParameterBase ?? hub.graphBase) + iri.slice(hub.graphBase.length),
    },
  };
}

function targetsByAlias({ graphs = [] }: Dataset): Map<string, string> {
  return new Map(graphs.map(({ alias, target }) => [alias, target]));
}

function adviceFor({ graphs = [], publication, writable }: Dataset): AllowedGraphs["advice"] {
  const aliases = graphs.map(({ alias }) => alias);
  const readable = aliases.length > 0 || publication === undefined ? aliases : [publication];
  const changeable = writable.map((target) => graphs.find((graph) => graph.target === target)?.alias ?? target);
  return {
    read: readable.length > 0 ? `Its graphs are: ${readable.join(", ")}.` : "It has no graphs.",
    write: changeable.length > 0 ? `Its writable graphs are: ${changeable.join(", ")}.` : "It has no writable graph.",
  };
}

/** An upstream's URL with a dataset's `path` appended. Its query string stays. */
function resourceUrl(upstreamUrl: string, path: string | undefined): string {
  if (!path) return upstreamUrl;
  const url = new URL(upstreamUrl);
  url.pathname = `${url.pathname.replace(/\/$/, "")}/${path.replace(/^\//, "")}`;
  return url.href;
}
