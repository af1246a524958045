// The REST calls that change a publication.
import { Problem } from "../../model/problem.ts";
import { publicationOf } from "./catalogue.ts";
import type { HubContext } from "./graphs.ts";
import { type Item, splitVersion, type VersioningMode } from "./publications.ts";
import { contentIn, type Metadata, metadataIn, readForm } from "./upload.ts";

/** Long enough for a client to read the old triples once more. */
const ASYNCHRONOUS_LOAD = 250;

/** Adds a version or, in the mode NONE, replaces the publication. */
export async function publish(request: Request, repository: string, context: HubContext): Promise<Item> {
  const { publications, account, loading } = context;
  account.requireRole("publisher", repository);
  const form = await readForm(request);
  const { publicationUri, versionLabel, versioningMode: stated, ...details } = await metadataIn(form);
  const content = await contentIn(form);
  const publication = `${repository}/${pathWithin(publicationUri, details)}`;

  const earlier = publications.items().filter((item) => publicationOf(item) === publication);
  const labels = earlier.flatMap(({ path }) => splitVersion(path).label ?? []);
  const versioningMode = stated ?? (versionLabel === undefined ? "INCREMENTAL" : "CUSTOM");
  const label = labelFor(versioningMode, versionLabel, labels);
  if (label !== undefined && labels.includes(label)) {
    throw new Problem("bad-request", `${publication} has a version ${label} already.`);
  }
  const path = label === undefined ? publication : `${publication}/versions/${label}`;
  return publications.publish(path, content, { repository, versioningMode, details }, loading?.());
}

export async function replaceStatements(request: Request, item: Item, context: HubContext): Promise<void> {
  const { publications, account, loading } = context;
  account.requireRole("publisher", item.path);
  if (item.versioningMode !== "NONE") throw new Problem("bad-request", `${item.path} is fixed. Publish a new version.`);
  const content = await contentIn(await readForm(request));
  const loaded = loading?.() ?? new Promise<void>((resolve) => setTimeout(resolve, ASYNCHRONOUS_LOAD));
  publications.publish(item.path, content, item, loaded);
}

function pathWithin(publicationUri: string | undefined, { name }: Metadata): string {
  const path = publicationUri ?? (name?.includes("/") ? undefined : name);
  if (path !== undefined && splitVersion(path).label === undefined) return path;
  throw new Problem("bad-request", 'Give as "publicationUri" the path within the repository, without a version.');
}

function labelFor(mode: VersioningMode, given: string | undefined, taken: string[]): string | undefined {
  switch (mode) {
    case "NONE":
      return undefined;
    case "CUSTOM":
      if (given === undefined) throw new Problem("bad-request", 'The mode CUSTOM takes a "versionLabel".');
      return given;
    case "INCREMENTAL": {
      let number = taken.length + 1;
      while (taken.includes(String(number))) number++;
      return String(number);
    }
    case "TIMESTAMP":
      return String(Date.now());
    case "DATE_TIME":
      return new Date().toISOString().replace(/\D+/g, "_").slice(0, -1);
  }
}
