import type { LacesUpstream, LocalUpstream, RdfFile, SparqlUpstream, Upstream } from "../../model/manifest.ts";
import type { Report } from "../faults/report.ts";
import { DEFAULT_CACHE } from "../schema/units.ts";
import { UPSTREAM_KINDS, type UpstreamSettings } from "../schema/upstream.ts";
import { isLoopback } from "../schema/web.ts";
import { buildAuth } from "./auth.ts";
import { readRdfFile } from "./rdf-file.ts";
import { withRevision } from "./revision.ts";

type Settings<Kind> = Extract<UpstreamSettings, { kind: Kind }>;

export const PUBLIC_HUB = "https://hub.laces.tech";

export function buildUpstream(name: string, settings: UpstreamSettings, report: Report): Promise<Upstream> {
  if (settings.kind === "laces") return lacesUpstream(name, settings, report);
  if (settings.kind === "sparql") return sparqlUpstream(name, settings, report);
  return localUpstream(name, settings, report);
}

/** Laces advertises `http` URLs, but answers them with a redirect that loses the query and exposes the signature. */
export function securedHub(url: URL): URL {
  return isLoopback(url) ? url : new URL(url.href.replace(/^http:/, "https:"));
}

function lacesUpstream(name: string, settings: Settings<"laces">, report: Report): Promise<LacesUpstream> {
  const { href, origin, pathname } = securedHub(settings.url);
  if (href !== settings.url.href) report.at("url").note("A hub is called over https. Write that instead of http.");
  if (/\?|\/sparql\/?$/.test(href) || (origin === PUBLIC_HUB && pathname !== "/")) {
    report.at("url").fault(`Write only the hub's address, ${origin}. The rest goes in a dataset's "publication".`);
  }
  const url = href.replace(/\/$/, "");
  return withRevision({
    ...settings,
    name,
    url,
    updateUrl: settings.updateUrl && securedHub(settings.updateUrl).href,
    auth: settings.auth && buildAuth(settings.auth, report.at("auth")),
    queryMethod: settings.queryMethod ?? "direct",
    graphBase: settings.graphBase?.replace(/\/$/, "") ?? url.replace(/^https:/, "http:"),
    graphParameterBase: settings.graphParameterBase?.replace(/\/$/, ""),
    cache: { ...DEFAULT_CACHE, ...settings.cache },
  });
}

function sparqlUpstream(name: string, settings: Settings<"sparql">, report: Report): Promise<SparqlUpstream> {
  for (const key of ["url", "updateUrl"] as const) {
    const url = settings[key];
    if (url?.searchParams.has("query")) report.at(key).fault('Leave "query=…" out of the URL.');
    if (settings.auth && url?.protocol === "http:" && !isLoopback(url)) {
      report.at(key).note("Over http the credential travels unencrypted. Use https outside a private network.");
    }
  }
  return withRevision({
    ...settings,
    name,
    url: settings.url.href,
    updateUrl: settings.updateUrl?.href,
    auth: settings.auth && buildAuth(settings.auth, report.at("auth")),
    queryMethod: settings.queryMethod ?? "form",
  });
}

async function localUpstream(name: string, settings: Settings<"local">, report: Report): Promise<LocalUpstream> {
  const files: RdfFile[] = [];
  for (const [index, { path, graph }] of settings.files.entries()) {
    const place = report.at("files", index);
    const file = await place.read(report.fileOf(path), readRdfFile);
    if (file?.text.trim() === "") place.note("This file is empty.");
    if (file) files.push({ ...file, graph });
  }
  // RFC 2606 §2: a name under .invalid never resolves.
  const endpoint = UPSTREAM_KINDS.sparql.parse({ kind: "sparql", url: "http://local.invalid/", retries: 0 });
  const { concurrency } = settings;
  return withRevision({
    ...(await sparqlUpstream(name, endpoint, report)),
    kind: "local" as const,
    timeout: settings.timeout,
    files,
    concurrency,
  });
}
