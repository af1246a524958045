// The call that publishes a version.
import { concat, utf8 } from "../../model/encoding.ts";
import type { LacesUpstream } from "../../model/manifest.ts";
import { badParameter, excerpt, Problem } from "../../model/problem.ts";
import type { Call } from "../upstream/call.ts";
import type { Publication } from "./hub-api.ts";

/** The vendor's editor allows letters, digits and `_`, and real labels have `-` too. */
const LABEL = /^[A-Za-z0-9_][\w.-]{0,99}$/;

/** What a new version takes over from the one before. */
const INHERITED = [
  ...["name", "description", "owner", "versioningMode", "publisher", "schemaURIs", "useVersionedBaseUri"],
  ...["addVersionToContent", "licence", "creator", "contributor", "abstract", "icon", "ldvLink"],
];

export function checkLabel(label: string): void {
  // `…/versions/sparql` would read as an endpoint.
  if (LABEL.test(label) && label !== "sparql") return;
  const rule = 'Use at most 100 letters, digits, "_", "-" and ".", as in 2 or 5_0_2.';
  throw badParameter("label", `"${excerpt(label)}" cannot be a version's label. ${rule}`);
}

/** Throws for what would not add a version. It is not known what the hub does then: it may replace the data. */
export function checkPublishable({ path, item, isVersioned, versions }: Publication, label: string | undefined): void {
  if (!isVersioned) {
    throw new Problem(
      "conflict",
      `${path} has no versions, so publishing would replace it. Turn versions on in the hub.`,
    );
  }
  const isChosen = item.versioningMode === "CUSTOM";
  if (isChosen && label === undefined)
    throw badParameter("label", `${path} has labels of your choice. Give a "label".`);
  const taken = versions.find((version) => version.label.toLowerCase() === label?.toLowerCase());
  if (taken) throw new Problem("conflict", `${path} has a version ${taken.label} already. Choose another label.`);
  if (!isChosen && label !== undefined)
    throw badParameter("label", `The hub picks the labels of ${path}. Leave out "label".`);
}

/** `turtle` is the whole new version. */
export function uploadCall(
  publication: Publication,
  label: string | undefined,
  turtle: Uint8Array[],
  hub: LacesUpstream,
): Call {
  const { path, repository, item } = publication;
  const metadata = {
    description: "",
    ...Object.fromEntries(INHERITED.filter((name) => item[name] != null).map((name) => [name, item[name]])),
    publicationUri: path.slice(repository.path.length + 1),
    versionLabel: label,
  };
  const boundary = crypto.randomUUID();
  const head = (name: string, file: string, type: string): string =>
    `--${boundary}\r\nContent-Disposition: form-data; name="${name}"; filename="${file}"\r\nContent-Type: ${type}\r\n\r\n`;
  const opening = `${head("metadata", "metadata.json", "application/json")}${JSON.stringify(metadata)}\r\n`;
  return {
    method: "POST",
    url: `${hub.url}/api/v4/publications`,
    parameters: [["repositoryId", repository.id]],
    headers: { accept: "application/json", "content-type": `multipart/form-data; boundary=${boundary}` },
    body: concat([
      utf8(opening + head("content", "content.ttl", "text/turtle")),
      ...turtle,
      utf8(`\r\n--${boundary}--\r\n`),
    ]),
    write: true,
  };
}
