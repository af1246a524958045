import type { Caller, Dataset, Grant, Role, Upstream } from "../../model/manifest.ts";
import { atLeast } from "../../model/roles.ts";
import { decodeSegments } from "../../sparql/publication-path.ts";
import type { Report } from "../faults/report.ts";
import type { CallerSettings } from "../schema/caller.ts";
import { type Catalogue, refer } from "./catalogue.ts";

/** What grants and hooks can refer to. */
export interface Targets {
  upstreams: Catalogue<Upstream>;
  datasets: Catalogue<Dataset>;
}

// What a script makes of a variable that is not set.
const DIGEST_OF_NOTHING = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";

export function buildCaller(name: string, settings: CallerSettings, targets: Targets, report: Report): Caller {
  const { anonymous, apiKeys, jwt } = settings;
  const hasCredential = apiKeys.length > 0 || jwt !== undefined;
  if (anonymous && hasCredential) {
    report.at("anonymous").fault('Everyone has these grants, so "apiKeys" and "jwt" belong in a caller of their own.');
  }
  if (!anonymous && !hasCredential) report.fault('Say who this is, with "apiKeys", "jwt" or "anonymous: true".', "key");

  const grants = [...settings.grants].flatMap(([key, role]) => {
    const place = report.at("grants", key);
    if (anonymous && atLeast(role, "publisher")) place.note(`Anyone who can reach the gateway is ${role} here.`);
    return buildGrant(key, role, targets, place) ?? [];
  });
  return { ...settings, name, grants };
}

/** A request must lead to one caller's key, and to one anonymous caller. */
export function reportDuplicates(callers: Caller[], report: Report): void {
  const [first, ...others] = callers.filter(({ anonymous }) => anonymous);
  for (const { name } of others) {
    report.at(name, "anonymous").fault(`"${first?.name}" is anonymous already, and only one caller can be.`);
  }
  const holders = new Map<string, string>();
  for (const { name, apiKeys } of callers) {
    for (const [index, digest] of apiKeys.entries()) {
      const place = report.at(name, "apiKeys", index);
      if (digest === DIGEST_OF_NOTHING) place.fault("This is the digest of an empty key. Run `laces-gateway api-key`.");
      if (holders.has(digest)) place.fault(`"${holders.get(digest)}" has this key already. Make a new one.`);
      else holders.set(digest, name);
    }
  }
}

function buildGrant(key: string, role: Role, { upstreams, datasets }: Targets, report: Report): Grant | undefined {
  const colon = key.indexOf(":");
  if (colon < 0) {
    if (upstreams.has(key) && !datasets.has(key)) return report.fault(`For an upstream, write "${key}:".`, "key");
    return refer(datasets, "dataset", key, report, "key") && { role, dataset: key };
  }
  const upstream = refer(upstreams, "upstream", key.slice(0, colon), report, "key");
  if (!upstream) return undefined;
  const written = key.slice(colon + 1);
  if (written === "") return { role, upstream: upstream.name, path: "" };
  if (upstream.kind !== "laces") {
    return report.fault(`Only a Laces hub has paths. Grant a dataset, or all of "${upstream.name}:".`, "key");
  }
  const segments = decodeSegments(written);
  if (!segments || written.includes("*")) {
    return report.fault(
      `Write a plain path, as in "${upstream.name}:group/repository". It covers all below it.`,
      "key",
    );
  }
  return { role, upstream: upstream.name, path: segments.join("/") };
}
