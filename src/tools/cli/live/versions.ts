import { BACKGROUND, Demand } from "../../../gateway/upstream/demand.ts";
import { findPublication } from "../../../gateway/versions/hub-api.ts";
import type { Dataset, LacesUpstream } from "../../../model/manifest.ts";
import type { Platform } from "../../../model/platform.ts";
import { unpinned } from "../../../sparql/publication-path.ts";
import { count } from "../helpers/terminal.ts";
import { clientWithoutRetries, failureOf } from "./ask.ts";
import { explain, type Finding, ok, warning } from "./finding.ts";

/** Only a warning, since queries on a version need no REST call. */
export async function tryVersions(
  hub: LacesUpstream,
  { publication = "" }: Dataset,
  platform: Platform,
): Promise<Finding> {
  const found = await findPublication(
    unpinned(publication),
    clientWithoutRetries(hub, platform),
    new Demand(BACKGROUND),
  ).catch(failureOf);
  if ("problem" in found) {
    return warning(
      `They cannot be listed, published or watched, which takes the REST API and a token. ${explain(found.problem)}`,
    );
  }
  const { isVersioned, versions, item } = found;
  if (!isVersioned) return warning("The publication has none: its versioning mode is NONE.");
  return ok(`The hub lists ${count(versions.length, "version")}, in the mode ${item.versioningMode}.`);
}
