import type { Dataset, Manifest, Role } from "../../model/manifest.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import { atLeast } from "../../model/roles.ts";
import type { Identity } from "./identity.ts";

export const BEARER = 'Bearer realm="laces-gateway"';

/** Refuses unless `held` is enough. Where nothing is held, the refusal does not tell whether `subject` exists. */
export function requireRole(needed: Role, held: Role | undefined, subject: string, identity: Identity): asserts held {
  if (held === undefined) throw ungranted(subject, identity);
  if (atLeast(held, needed)) return;
  const advice = identity.anonymous ? "Send a credential that has it." : "Ask for a higher grant.";
  throw new Problem("forbidden", `This takes the role ${needed} on "${excerpt(subject)}", not ${held}. ${advice}`);
}

export function grantedDatasets({ datasets }: Manifest, { roles }: Identity): { dataset: Dataset; role: Role }[] {
  return datasets.flatMap((dataset) => {
    const role = roles.get(dataset.name);
    return role ? [{ dataset, role }] : [];
  });
}

export function ungranted(subject: string, { anonymous }: Identity): Problem {
  return anonymous
    ? unauthenticated('This takes a credential. Send an API key or a JWT as "Authorization: Bearer …".')
    : new Problem(
        "not-found",
        `There is no "${excerpt(subject)}" that you have a grant on. GET /datasets lists yours.`,
      );
}

export function unauthenticated(detail: string, reason?: string): Problem {
  return new Problem("unauthenticated", detail, { reason });
}
