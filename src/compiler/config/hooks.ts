import type { Action, Hook, QueryAction } from "../../model/manifest.ts";
import type { StoredQuery } from "../../model/stored-query.ts";
import { unknown } from "../faults/advice.ts";
import type { Report } from "../faults/report.ts";
import type { ActionSettings, HookSettings } from "../schema/hook.ts";
import { isLoopback } from "../schema/web.ts";
import type { Targets } from "./callers.ts";
import { type Catalogue, refer } from "./catalogue.ts";

export interface HookTargets extends Targets {
  /** By the name of their dataset. */
  queries: Map<string, Catalogue<StoredQuery>>;
}

export function buildHook(name: string, settings: HookSettings, targets: HookTargets, report: Report): Hook {
  const { scheme, idHeader } = settings.verify;
  if (idHeader && scheme !== "token") {
    report
      .at("verify", "idHeader")
      .fault(`This is for the scheme token. ${scheme} tells deliveries apart by itself.`, "key");
  }
  return { name, verify: settings.verify, actions: buildActions(settings.actions, targets, report) };
}

/** `report` is that of the hook or the watch. */
export function buildActions(settings: ActionSettings[], targets: HookTargets, report: Report): Action[] {
  return settings.flatMap((action, index) => buildAction(action, targets, report.at("actions", index)) ?? []);
}

function buildAction(settings: ActionSettings, targets: HookTargets, report: Report): Action | undefined {
  const [kind, ...others] = (["purge", "warm", "run", "notify"] as const).filter((key) => key in settings);
  if (!kind || others.length > 0) return report.fault('Each action has one of "purge", "warm", "run" and "notify".');
  if (kind === "notify") return notifyAction(settings, report);
  const target = settings[kind] ?? "";
  if (kind !== "purge") return queryAction(kind, target, settings.with ?? new Map(), targets, report);

  if (settings.with) report.at("with").fault("A purge takes no parameters.", "key");
  const place = report.at("purge");
  if (!target.endsWith(":")) {
    return refer(targets.datasets, "dataset", target, place) && { kind, target: { dataset: target } };
  }
  const upstream = target.slice(0, -1);
  return refer(targets.upstreams, "upstream", upstream, place) && { kind, target: { upstream } };
}

function notifyAction({ notify, with: pointers }: ActionSettings, report: Report): Action | undefined {
  if (pointers) report.at("with").fault("A notification takes no parameters.", "key");
  if (notify?.url.protocol === "http:" && !isLoopback(notify.url)) {
    report
      .at("notify", "url")
      .note("Over http a notification travels unencrypted. Use https outside a private network.");
  }
  return notify && { kind: "notify", url: notify.url.href, secret: notify.secret };
}

/** Follows a reference of the form `DATASET/QUERY`. */
export function referToQuery(
  target: string,
  { datasets, queries }: HookTargets,
  place: Report,
): { dataset: string; query: StoredQuery } | undefined {
  const [dataset = "", ...path] = target.split("/");
  if (path.length === 0) return place.fault("Write a dataset and one of its stored queries, as in signs/plates.");
  if (!refer(datasets, "dataset", dataset, place)) return undefined;
  const query = refer(
    queries.get(dataset) ?? new Map<string, StoredQuery>(),
    "stored query",
    path.join("/").normalize(),
    place,
  );
  return query && { dataset, query };
}

function queryAction(
  kind: QueryAction["kind"],
  target: string,
  pointers: Map<string, string>,
  targets: HookTargets,
  report: Report,
): QueryAction | undefined {
  const place = report.at(kind);
  const { dataset, query } = referToQuery(target, targets, place) ?? {};
  if (!dataset || !query) return undefined;

  if (kind === "warm" && query.form === "update") return place.fault('This is an update, which takes "run".');
  if (kind === "run" && query.form !== "update") return place.fault('This query changes nothing. Did you mean "warm"?');
  if (kind === "warm" && query.cache.ttl === 0) place.note("The cache is off for this query, so nothing is kept.");
  reportParameters(query, pointers, report);
  return { kind, dataset, query: query.name, with: Object.fromEntries(pointers) };
}

function reportParameters(query: StoredQuery, pointers: Map<string, string>, report: Report): void {
  const { parameters } = query;
  if (parameters.some(({ claim }) => claim !== undefined)) {
    report.fault(`"${query.name}" takes a claim of its caller's JWT, and here there is no caller.`);
    return;
  }
  const names = parameters.map(({ name }) => name);
  for (const name of pointers.keys()) {
    if (!names.includes(name)) report.at("with", name).fault(unknown("parameter", name, names), "key");
  }
  for (const { name, required } of parameters) {
    if (!required || pointers.has(name)) continue;
    report.fault(`"${query.name}" needs the parameter "${name}". Add "with: { ${name}: /pointer/into/payload }".`);
  }
}
