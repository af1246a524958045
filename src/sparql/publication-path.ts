import type { LacesUpstream } from "../model/manifest.ts";

type Hub = Pick<LacesUpstream, "url" | "graphBase">;

const NOT_IN_SEGMENT = /[\s\p{Cc}\p{Cs}/\\%;?#]/u;
const WEB_URL = /^https?:\/\/([^/]*)(.*)$/is;
const VERSION = /\/versions\/[^/]+$/;

/** Whether decoded text can be one segment of a path, or a version label, for every server on the way. */
export function isSegment(text: string): boolean {
  return text !== "" && text !== "." && text !== ".." && !NOT_IN_SEGMENT.test(text);
}

/**
 * The plain, decoded path of a publication, from its path, its graph IRI or its endpoint's URL.
 * `/versions/LABEL` is kept.
 */
export function parsePublication(location: string, hub: Hub): string | undefined {
  const path = WEB_URL.test(location) ? (pathBelow(hub.url, location) ?? pathBelow(hub.graphBase, location)) : location;
  if (path === undefined) return undefined;
  const segments = decodeSegments(path);
  if (segments?.at(-1) === "sparql") segments.pop();
  // A scheme is no group: `urn:a/b` names something else.
  if (!segments?.[0] || segments[0].includes(":")) return undefined;
  return segments.join("/");
}

/** The decoded segments of a path, unless one of them is not a segment. A slash at either end does not count. */
export function decodeSegments(path: string): string[] | undefined {
  try {
    const segments = path
      .replace(/^\/|\/$/g, "")
      .split("/")
      .map(decodeURIComponent);
    return segments.every(isSegment) ? segments : undefined;
  } catch {
    return undefined;
  }
}

/** A publication's path without the version that pins it. */
export function unpinned(publication: string): string {
  return publication.replace(VERSION, "");
}

export function graphIri(publication: string, hub: Hub): string {
  // An IRI holds all of Unicode as it is (RFC 3987 §2.2), but not these.
  return `${hub.graphBase}/${publication.replace(/["<>^`{|}[\]]/g, encodeURIComponent)}`;
}

export function endpointUrl(publication: string, hub: Hub): string {
  return `${hub.url}/${encodeURI(publication)}/sparql`;
}

/** What follows `base` in a URL. People mix up `http` and `https`, so the scheme does not count. */
function pathBelow(base: string, url: string): string | undefined {
  const [, baseHost = "", basePath = ""] = WEB_URL.exec(base) ?? [];
  const [, host = "", path = ""] = WEB_URL.exec(url) ?? [];
  const below = host.toLowerCase() === baseHost.toLowerCase() && path.startsWith(`${basePath}/`);
  return below ? path.slice(basePath.length) : undefined;
}
