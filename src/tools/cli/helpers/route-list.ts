import { roleForRelay } from "../../../gateway/callers/relay-role.ts";
import { queryPath } from "../../../gateway/planning/stored-query.ts";
import type { Dataset, Hook, Manifest, Upstream } from "../../../model/manifest.ts";
import type { Parameter, StoredQuery } from "../../../model/stored-query.ts";

/** The routes that a config gives, each with the least role that may use it, and its parameters. */
export function listRoutes({ datasets, upstreams, hooks }: Manifest): string[] {
  return [...datasets.flatMap(datasetRoutes), ...upstreams.flatMap(upstreamRoutes), ...hooks.map(hookRoute)];
}

function route(methods: string, path: string, who: string): string {
  return `${methods.padEnd(10)} ${path}  (${who})`;
}

function datasetRoutes({ name, queries, versions }: Dataset): string[] {
  return [
    route("GET POST", `/datasets/${name}/sparql`, "viewer; updates: publisher"),
    route("GET", `/datasets/${name}/data`, "viewer; PUT, POST and DELETE: publisher"),
    route("POST", `/datasets/${name}/data/delete`, "publisher"),
    route("GET DELETE", `/datasets/${name}/cache`, "manager"),
    ...(versions ? [route("GET POST", `/datasets/${name}/versions`, "guest; publishing: publisher")] : []),
    route("GET", `/datasets/${name}/queries`, "guest"),
    ...queries.flatMap((query) => queryRoute(name, query)),
  ];
}

function queryRoute(dataset: string, { name, methods, role, parameters, paging }: StoredQuery): string[] {
  const details = parameters.map(describeParameter);
  if (paging) details.push(`page, pageSize: default ${paging.size} rows a page`);
  return [
    route(methods.join(" "), queryPath("", dataset, name), role),
    ...details.map((detail) => `${" ".repeat(13)}${detail}`),
  ];
}

function describeParameter(parameter: Parameter): string {
  const { name, type, list, language, datatype, required, claim } = parameter;
  const traits = [
    list ? `list of ${type}` : type,
    language && `language ${language}`,
    datatype && `<${datatype}>`,
    parameter.enum && `one of ${parameter.enum.join(" | ")}`,
    parameter.default && `default ${parameter.default.map((value) => JSON.stringify(value)).join(" ")}`,
    claim === undefined ? !parameter.default && (required ? "required" : "optional") : `from the claim ${claim}`,
  ];
  return `${name}: ${traits.filter(Boolean).join(", ")}`;
}

function upstreamRoutes(upstream: Upstream): string[] {
  if (upstream.kind !== "laces") return [];
  const base = `/upstreams/${upstream.name}`;
  const relayed = upstream.api.map(({ method, segments }) =>
    route(method, `${base}/${segments.join("/")}`, roleForRelay({ method, segments })),
  );
  return [route("GET POST", `${base}/{publication}/sparql`, "viewer on that path"), ...relayed];
}

function hookRoute({ name, verify }: Hook): string {
  return route("POST", `/hooks/${name}`, verify.scheme);
}
