import { valueAt } from "../../model/json-pointer.ts";

/** The payload of a verified JWT. */
export type Claims = Record<string, unknown>;

/** `name` may be a JSON pointer, as in `/realm_access/roles`. A claim with that very name comes first. */
export function claimOf(claims: Claims | undefined, name: string): unknown {
  if (claims && Object.hasOwn(claims, name)) return claims[name];
  return name.startsWith("/") ? valueAt(name, claims) : undefined;
}
