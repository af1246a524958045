import { isIP } from "node:net";
import { receiversOf } from "../../gateway/hooks/notify.ts";
import type { Manifest } from "../../model/manifest.ts";

/** What works in `wrangler dev` or on Node, and will not once the Worker is deployed. */
export function workersWarnings(manifest: Manifest): string[] {
  const { upstreams, callers } = manifest;
  const places = [
    ...upstreams.map(({ name, url, updateUrl, auth }) => ({
      what: `the upstream "${name}"`,
      urls: [url, updateUrl, auth?.scheme === "oauth2" ? auth.tokenUrl : undefined],
    })),
    ...callers.map(({ name, jwt }) => ({ what: `the keys of the caller "${name}"`, urls: [jwt?.jwksUrl] })),
    ...receiversOf(manifest).map(({ url }) => ({ what: "the receiver of a notification", urls: [url] })),
  ];
  const unreachable = places.flatMap(({ what, urls }) => {
    const host = urls.flatMap((url) => (url ? new URL(url).hostname : [])).find(isUnreachable);
    return host ? `Cloudflare cannot reach ${what} at ${host}. A deployed Worker needs a public host name.` : [];
  });
  const withoutKeys = upstreams
    .filter(({ auth }) => auth && auth.secret === undefined)
    .map(({ name }) => `A Worker has no AWS role to sign for the upstream "${name}". Give its "auth" a "secret".`);
  return [...unreachable, ...withoutKeys];
}

function isUnreachable(host: string): boolean {
  return isIP(host) !== 0 || host.startsWith("[") || /(?:^|\.)localhost\.?$/.test(host);
}
