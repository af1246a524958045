import { decodeJwt, errors, type JWTPayload, type JWTVerifyOptions, jwtVerify } from "jose";
import type { Caller, JwtRule } from "../../model/manifest.ts";
import type { Platform } from "../../model/platform.ts";
import { messageOf, Problem } from "../../model/problem.ts";
import { unauthenticated } from "./authorise.ts";
import { holds, satisfies } from "./claims.ts";
import { type KeySet, type Keys, refreshingKeySet } from "./key-set.ts";

const CLOCK_TOLERANCE = 5; // seconds

interface Verified {
  callers: Caller[];
  subject: string;
  claims: JWTPayload;
  expires: number;
}

/** The callers whose tokens are verified alike, and which differ in their claims alone. */
interface Realm {
  rule: JwtRule;
  keySet: KeySet;
  callers: Caller[];
}

export class JwtVerifier {
  readonly #realms: Realm[];

  constructor(callers: Caller[], platform: Platform) {
    const keySets = new Map<string, KeySet>();
    const realms = new Map<string, Realm>();
    for (const caller of callers) {
      const rule = caller.jwt;
      if (!rule) continue;
      const keySet = keySets.get(rule.jwksUrl) ?? refreshingKeySet(rule.jwksUrl, platform);
      const key = JSON.stringify([
        rule.issuer,
        rule.audience,
        rule.audienceClaim,
        rule.header,
        rule.jwksUrl,
        rule.algorithms,
      ]);
      const realm = realms.get(key) ?? { rule, keySet, callers: [] };
      realm.callers.push(caller);
      keySets.set(rule.jwksUrl, keySet);
      realms.set(key, realm);
    }
    this.#realms = [...realms.values()];
  }

  /** A token that came in a `header` of its own is for the callers that name that header, and no others. */
  async verify(token: string, header?: string): Promise<Verified> {
    const claims = unverifiedClaims(token);
    const realms = this.#realms.filter(({ rule }) => rule.issuer === claims.iss && (!header || rule.header === header));
    const callers: Caller[] = [];
    let refusal: Problem | undefined;
    for (const realm of realms) {
      try {
        await verifyIn(realm, token);
        checkAudienceClaim(claims, realm.rule);
        callers.push(...realm.callers.filter(({ jwt }) => jwt && satisfies(claims, jwt)));
        refusal = unauthenticated("The token is valid, but its claims match no caller.");
      } catch (error) {
        if (error instanceof Problem) throw error;
        refusal ??= unauthenticated(`The token is refused: ${faultOf(error)}.`, messageOf(error));
      }
    }
    if (callers.length === 0) throw refusal ?? unauthenticated("The token is refused: its issuer is not known here.");
    return { callers, subject: JSON.stringify([claims.iss, claims.sub]), claims, expires: (claims.exp ?? 0) * 1000 };
  }
}

function unverifiedClaims(token: string): JWTPayload {
  try {
    return decodeJwt(token);
  } catch {
    throw unauthenticated("The credential is neither a known API key nor a JWT.");
  }
}

async function verifyIn({ rule, keySet }: Realm, token: string): Promise<void> {
  const { issuer, algorithms } = rule;
  const audience = rule.audienceClaim ? undefined : rule.audience;
  const options = { issuer, audience, algorithms, requiredClaims: ["exp"], clockTolerance: CLOCK_TOLERANCE };
  const keys = await keySet.get();
  try {
    await verifyWith(keys, token, options);
  } catch (error) {
    // The issuer may have begun to sign with a key that we have not seen.
    const mayBeNew =
      error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWSSignatureVerificationFailed;
    const renewed = mayBeNew ? await keySet.renew() : keys;
    if (renewed === keys) throw error;
    await verifyWith(renewed, token, options);
  }
}

async function verifyWith(keys: Keys, token: string, options: JWTVerifyOptions): Promise<unknown> {
  try {
    return await jwtVerify(token, keys, options);
  } catch (error) {
    if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
    // The token names no key, so any that fits its algorithm may be the one.
    for await (const key of error) {
      try {
        return await jwtVerify(token, key, options);
      } catch (refusal) {
        if (!(refusal instanceof errors.JWSSignatureVerificationFailed)) throw refusal;
      }
    }
    throw new errors.JWSSignatureVerificationFailed();
  }
}

function checkAudienceClaim(claims: JWTPayload, { audience, audienceClaim }: JwtRule): void {
  if (!audienceClaim || audience.some((name) => holds(claims, audienceClaim, name))) return;
  throw new errors.JWTClaimValidationFailed(`unexpected "${audienceClaim}" claim value`, claims, audienceClaim);
}

function faultOf(error: unknown): string {
  if (error instanceof errors.JWTExpired) return "it has expired";
  if (error instanceof errors.JWTClaimValidationFailed) return `its "${error.claim}" is missing or not accepted`;
  if (error instanceof errors.JOSEAlgNotAllowed) return "its algorithm is not accepted";
  return "none of its issuer's keys signed it";
}
