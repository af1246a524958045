import type { Caller, Grant, Role } from "../../model/manifest.ts";
import { atLeast } from "../../model/roles.ts";
import type { Claims } from "./claims.ts";

/** Who makes a request, and what they were granted. */
export interface Identity {
  /** The names of its callers. Identities of one name have the same grants. */
  name: string;
  /** Whether it came with no credential. */
  anonymous: boolean;
  /** Those that its credential matched, or the anonymous one. Their rate limits hold. */
  callers: Caller[];
  /** Tells the holders of one caller's JWTs apart. */
  subject?: string;
  /** Of its JWT. Identities of one name differ in these. */
  claims?: Claims;
  /** Whether a proxy made its credential, from a cookie that a browser adds to any page's requests. */
  ambient?: boolean;
  origins: Set<string>;
  grants: Grant[];
  /** By a dataset's name, and by `UPSTREAM:PATH`. */
  roles: Map<string, Role>;
}

/** `everyone` is the anonymous caller, if there is one. */
export function identityOf(matched: Caller[], everyone: Caller[]): Identity {
  const anonymous = matched.length === 0;
  const callers = anonymous ? everyone : matched;
  const all = [...matched, ...everyone];
  const grants = all.flatMap((caller) => caller.grants);
  const roles = new Map<string, Role>();
  for (const grant of grants) {
    const key = "dataset" in grant ? grant.dataset : `${grant.upstream}:${grant.path}`;
    if (!atLeast(roles.get(key), grant.role)) roles.set(key, grant.role);
  }
  const name = callers.map((caller) => caller.name).join(",");
  return { name, anonymous, callers, origins: new Set(all.flatMap(({ origins }) => origins)), grants, roles };
}

/** The highest role on a Laces path or any above it. The empty path is the upstream as a whole. */
export function roleOnPath({ roles }: Identity, upstream: string, path: string): Role | undefined {
  let highest: Role | undefined;
  for (const [key, role] of roles) {
    const covers = key === `${upstream}:` || `${upstream}:${path}/`.startsWith(`${key}/`);
    if (covers && !atLeast(highest, role)) highest = role;
  }
  return highest;
}
