import { valueAt } from "../../model/json-pointer.ts";
import type { JwtRule } from "../../model/manifest.ts";

/** The payload of a verified JWT. */
export type Claims = Record<string, unknown>;

/** `name` may be a JSON pointer, as in `/realm_access/roles`. A claim with that very name comes first. */
export function claimOf(claims: Claims | undefined, name: string): unknown {
  if (claims && Object.hasOwn(claims, name)) return claims[name];
  return name.startsWith("/") ? valueAt(name, claims) : undefined;
}

/** Whether a token has all the claims and scopes that a rule asks for. */
export function satisfies(claims: Claims, rule: JwtRule): boolean {
  const granted = scopesOf(claims);
  return (
    Object.entries(rule.claims).every(([name, wanted]) => holds(claims, name, wanted)) &&
    (rule.scopes ?? []).every((scope) => granted.includes(scope))
  );
}

/** Whether a claim is this value, or a list with it. */
export function holds(claims: Claims, name: string, wanted: unknown): boolean {
  return [claimOf(claims, name)].flat().includes(wanted);
}

/** One text with spaces in `scope` (RFC 8693 §4.2) or in Entra's `scp`. Okta's `scp` is a list. */
function scopesOf({ scope, scp }: Claims): unknown[] {
  return [scope, scp].flatMap((value) => (typeof value === "string" ? value.split(" ") : value));
}
