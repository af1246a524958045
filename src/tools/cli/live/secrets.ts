import { refreshingKeySet } from "../../../gateway/callers/key-set.ts";
import { hookSecret } from "../../../gateway/hooks/verify.ts";
import { readyCredential } from "../../../gateway/upstream/authenticate.ts";
import { expiryOf, refreshingCredential, warningAbout } from "../../../gateway/upstream/credential.ts";
import type { Auth, Hook } from "../../../model/manifest.ts";
import type { Platform } from "../../../model/platform.ts";
import { Problem } from "../../../model/problem.ts";
import { count } from "../helpers/terminal.ts";
import { explain, type Finding, failed, ok, warning } from "./finding.ts";

const SOUND = ok("It is set, and well formed.");

export async function tryCredential(auth: Auth, platform: Platform): Promise<Finding> {
  const secret = refreshingCredential(auth, platform);
  const credential = await readyCredential(secret).catch((problem: Problem) => problem);
  if (credential instanceof Problem) {
    if (credential.code !== "secret-unavailable") return failed(explain(credential));
    if (auth.secret) return unusable(auth.secret, credential);
    return failed(`Cannot use the ${credential.extras.reason}. Sign in to AWS, or give "auth" a "secret" with keys.`);
  }

  const doubt = warningAbout(credential);
  if (doubt) return warning(doubt);
  const day = new Date(credential.expires ?? 0).toISOString().slice(0, 10);
  const advice = 'Renew it, and replace the whole secret, its "expires" included.';
  const expiry = expiryOf(credential);
  if (expiry === "expired") return failed(`It expired on ${day}. ${advice}`);
  if (expiry === "expiring") return warning(`It expires on ${day}. ${advice}`);
  if (auth.scheme === "oauth2") return ok("The token endpoint gives a token for it.");
  return auth.secret ? SOUND : ok("Its keys are there.");
}

export function tryHookSecret(verify: Hook["verify"], platform: Platform): Promise<Finding> {
  return hookSecret(verify, platform)
    .get()
    .then(
      () => SOUND,
      (problem) => unusable(verify.secret, problem),
    );
}

export async function tryKeySet(url: string, platform: Platform): Promise<Finding> {
  const advice = "Set jwksUrl to the jwks_uri in the issuer's /.well-known/openid-configuration.";
  const keySet = await refreshingKeySet(url, platform)
    .get()
    .catch((problem: Problem) => problem);
  if (keySet instanceof Problem) return failed(`Cannot use the ${keySet.extras.reason}. ${advice}`);
  const { length } = keySet.jwks().keys;
  return length > 0 ? ok(`The issuer publishes ${count(length, "key")}.`) : failed(`${url} holds no keys. ${advice}`);
}

function unusable(name: string, { extras: { reason = "" } }: Problem): Finding {
  const cause = reason.replace(`secret ${name}: `, "");
  const sentence = cause.replace(/^./, (first) => first.toUpperCase());
  return failed(`${sentence}. Set ${name} in the environment, in .env or in your secrets store.`);
}
