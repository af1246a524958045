import type { Role } from "./manifest.ts";

/** From least to most. */
export const ROLES = ["guest", "viewer", "publisher", "manager"] as const satisfies Role[];

export function atLeast(held: Role | undefined, needed: Role): boolean {
  return held !== undefined && ROLES.indexOf(held) >= ROLES.indexOf(needed);
}
