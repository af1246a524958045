// The call by which /status learns the state of an upstream.
import { type Code, Problem } from "../../model/problem.ts";
import { within } from "../../model/timers.ts";
import { attempt, type Link } from "./attempt.ts";
import { readyCredential } from "./authenticate.ts";
import type { Call } from "./call.ts";
import { expiryOf, warningAbout } from "./credential.ts";
import { Failure, upstreamStatusOf, writeOutcomeOf } from "./failure.ts";
import type { Credential } from "./proof.ts";

const TIMEOUT = 5000;

export interface UpstreamState {
  name: string;
  kind: string;
  reachable: boolean;
  credential: "none" | "ok" | "expiring" | "expired" | "refused" | "unavailable";
  expires?: string;
  /** About the secret. */
  warning?: string;
  problem?: { code: Code; detail: string };
}

/** Makes one small call, past the cache and without retries, and tells what it shows. */
export async function probe(call: Call, link: Link): Promise<UpstreamState> {
  const { name, kind } = link.upstream;
  const credential = link.credential && (await readyCredential(link.credential).catch((problem: Problem) => problem));
  // Without its credential, an upstream's refusal still shows that it is there.
  const isUnavailable = credential instanceof Problem;
  const failure = await tryOnce(call, isUnavailable ? { ...link, credential: undefined } : link);
  // Cloudflare answers for a server that it cannot connect to.
  const reachable = !failure || (upstreamStatusOf(failure) !== undefined && writeOutcomeOf(failure) !== "unsent");
  const problem = isUnavailable ? credential : failure;
  // Asked for again, since a 401 has the secret read anew.
  const used = isUnavailable ? undefined : await link.credential?.get().catch(() => undefined);
  return {
    name,
    kind,
    reachable,
    credential: link.credential ? stateOf(used, problem) : "none",
    expires:
      used?.expires === undefined || Number.isNaN(used.expires) ? undefined : new Date(used.expires).toISOString(),
    warning: used && warningAbout(used),
    problem: problem && { code: problem.code, detail: problem.message },
  };
}

async function tryOnce(call: Call, link: Link): Promise<Problem | undefined> {
  try {
    (await within(TIMEOUT, attempt(call, link, AbortSignal.timeout(TIMEOUT + 100)))).discard();
    return undefined;
  } catch (error) {
    if (error instanceof Problem) return error;
    const detail = `The upstream "${link.upstream.name}" gave no answer within ${TIMEOUT / 1000} s.`;
    return new Failure("upstream-timeout", detail, { outcome: "unknown" });
  }
}

function stateOf(credential: Credential | undefined, failure: Problem | undefined): UpstreamState["credential"] {
  if (!credential) return failure?.code === "upstream-auth" ? "refused" : "unavailable";
  const expiry = expiryOf(credential);
  return expiry !== "expired" && failure?.code === "upstream-auth" ? "refused" : expiry;
}
