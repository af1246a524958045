import type { Watch } from "../../model/manifest.ts";
import type { Report } from "../faults/report.ts";
import type { WatchSettings } from "../schema/watch.ts";
import { refer } from "./catalogue.ts";
import { buildActions, type HookTargets, referToQuery } from "./hooks.ts";

type Subject = Pick<Watch, "dataset" | "query">;

export function buildWatch(
  name: string,
  settings: WatchSettings,
  targets: HookTargets,
  report: Report,
): Watch | undefined {
  const subject = subjectOf(settings, targets, report);
  const actions = buildActions(settings.actions, targets, report);
  return subject && { name, every: settings.every, ...subject, actions };
}

function subjectOf({ versions, query }: WatchSettings, targets: HookTargets, report: Report): Subject | undefined {
  if (versions !== undefined && query === undefined) return versionsOf(versions, targets, report.at("versions"));
  if (query !== undefined && versions === undefined) return answerOf(query, targets, report.at("query"));
  return report.state(`${report.name} needs one of "versions" and "query", which says what it watches.`, "key");
}

function versionsOf(name: string, { datasets }: HookTargets, report: Report): Subject | undefined {
  const dataset = refer(datasets, "dataset", name, report);
  if (!dataset || dataset.versions) return dataset && { dataset: name };
  return report.fault(`"${name}" has no versions. On Laces, give it "versions: true". Elsewhere, watch a "query".`);
}

function answerOf(target: string, targets: HookTargets, report: Report): Subject | undefined {
  const { dataset, query } = referToQuery(target, targets, report) ?? {};
  if (!dataset || !query) return undefined;
  if (query.form === "update") return report.fault("This is an update, which has no answer to watch.");
  const needed = query.parameters.find(({ required, claim }) => required || claim !== undefined);
  if (needed)
    return report.fault(`A watch gives no parameters, and "${query.name}" needs "${needed.name}". Give it a default.`);
  return { dataset, query: query.name };
}
