import { isLoopback } from "../../../compiler/schema/web.ts";
import { type Signer, signs } from "../../../gateway/upstream/credential.ts";
import type { AwsAuth, SecretAuth, Upstream } from "../../../model/manifest.ts";
import type { Platform } from "../../../model/platform.ts";
import type { Problem } from "../../../model/problem.ts";
import { ask, type Place } from "./ask.ts";
import { explain } from "./finding.ts";

/** The ways in which a hub may want a token to sign. */
const WAYS: Pick<SecretAuth, "scheme" | "hash">[] = [
  { scheme: "laces-token", hash: "sha256" },
  { scheme: "laces-token", hash: "sha1" },
  { scheme: "laces-app-token", hash: "sha1" },
];

/** What to change when an upstream answers 401. */
export async function adviseOnCredential(upstream: Upstream, place: Place, platform: Platform): Promise<string> {
  const { name, auth } = upstream;
  if (!auth) return `The upstream wants a credential (401). Add "auth" to upstreams.${name}, or check the path.`;
  if (auth.scheme === "aws-sigv4") return adviseOnSignature(auth, 401);
  if (auth.scheme === "oauth2") {
    return `The upstream refuses a new token (401). Check scope and audience in upstreams.${name}.auth, and that it trusts that provider.`;
  }
  if (auth.scheme === "digest") {
    return `The upstream refuses ${auth.secret} (401). Its user name or password is wrong, or the endpoint offers no Digest with MD5 or SHA-256.`;
  }
  const change = signs(upstream) && (await acceptedChange(upstream, place, platform));
  if (change) return `The hub refuses the signature (401), but accepts it with "${change}" in upstreams.${name}.auth.`;
  const mismatch = signs(upstream) ? "its tokenId and its key may not belong together" : "it may be mistyped";
  return `The upstream refuses ${auth.secret} (401). It may have expired or been renewed, or ${mismatch}. Put the current one in that secret.`;
}

/** AWS gives one status for a wrong signature and for a missing permission. */
function adviseOnSignature({ secret = "the role", region, service }: AwsAuth, status: number): string {
  const causes = `the keys, the region ${region}, the service ${service} and this machine's clock`;
  return `The upstream refuses the signature of ${secret} (${status}). Check ${causes}, and that IAM allows the query.`;
}

/** The smallest change to `auth` with which the hub knows the token. Every try goes to the same URL. */
async function acceptedChange(upstream: Signer, place: Place, platform: Platform): Promise<string | undefined> {
  const ways = WAYS.flatMap((way) => (["sent", "decoded"] as const).map((signedUrl) => ({ ...way, signedUrl })));
  const changesIn = (way: (typeof ways)[number]): [string, string][] =>
    Object.entries(way).filter(([key, value]) => upstream.auth[key as keyof SecretAuth] !== value);

  const others = ways.filter((way) => changesIn(way).length > 0);
  for (const way of others.sort((a, b) => changesIn(a).length - changesIn(b).length)) {
    const { problem, status } = await ask({ ...upstream, auth: { ...upstream.auth, ...way } }, place, platform);
    if (!problem || problem.code === "upstream-invalid" || status === 403 || status === 404) {
      return changesIn(way)
        .map((pair) => pair.join(": "))
        .join(", ");
    }
  }
  return undefined;
}

/** What to change for any other problem. */
export function adviseOn(problem: Problem, status: number | undefined, { name, kind, url, auth }: Upstream): string {
  const onLaces = kind === "laces";
  if (status === 403 && auth?.scheme === "aws-sigv4") return adviseOnSignature(auth, status);
  if (status === 403) {
    const remedy = onLaces ? "Give the token the role Viewer on it" : "Give the account read access";
    return `The credential has no access (403). ${remedy}, or check the spelling.`;
  }
  if (problem.code === "upstream-not-found") {
    const keys = onLaces ? "the publication's path and version" : `upstreams.${name}.url and the dataset's path`;
    return `The upstream has nothing there (${status}). Check ${keys}.`;
  }
  if (problem.code === "upstream-timeout") {
    return `${url} gave no answer in time. Check that it is up, or try another upstreams.${name}.queryMethod.`;
  }
  if (problem.code === "upstream-rejected") {
    return `${explain(problem)} Check upstreams.${name}.url, or try another queryMethod or accept there.`;
  }
  if (onLaces && status === undefined && isLoopback(new URL(url))) {
    return `${explain(problem)} Is \`laces-gateway sandbox\` running at ${url}?`;
  }
  return `${explain(problem)} Check that ${url} is ${onLaces ? "a hub" : "a SPARQL endpoint"}, and that it is up.`;
}
