import { LRUCache } from "lru-cache";
import { sha256Hex } from "../../model/encoding.ts";
import type { Caller } from "../../model/manifest.ts";
import type { Platform } from "../../model/platform.ts";
import { unauthenticated } from "./authorise.ts";
import { type Identity, identityOf } from "./identity.ts";
import type { JwtVerifier } from "./jwt.ts";
import { presentedCredential } from "./presented.ts";

const JWT = /^[\w-]+\.[\w-]+\.[\w-]*$/;
const CREDENTIALS_KEPT = 4_000_000; // characters
/** How long a JWT is taken on trust once it is verified, and so how long it outlives the key that signed it. */
const JWT_TRUST = 60_000;

interface Known {
  identity: Identity;
  until: number;
}

/** Tells who a request is from. */
export class Callers {
  /** Every origin that some caller has. */
  readonly origins: Set<string>;
  readonly #callers: Caller[];
  readonly #platform: Platform;
  readonly #nobody: Identity;
  readonly #byDigest: Map<string, Caller>;
  readonly #identities = new LRUCache<string, Identity>({ maxSize: 1000, sizeCalculation: () => 1 });
  /** Only credentials that were found right, so that a stranger cannot fill it. */
  readonly #known = new LRUCache<string, Known>({
    maxSize: CREDENTIALS_KEPT,
    sizeCalculation: (_, credential) => 3 * credential.length + 200,
  });
  #verifier?: JwtVerifier;

  constructor(callers: Caller[], platform: Platform) {
    this.#callers = callers;
    this.#platform = platform;
    this.origins = new Set(callers.flatMap(({ origins }) => origins));
    this.#nobody = identityOf(
      [],
      callers.filter(({ anonymous }) => anonymous),
    );
    this.#byDigest = new Map(callers.flatMap((caller) => caller.apiKeys.map((digest) => [digest, caller] as const)));
  }

  /** A wrong credential is refused, and never falls back to anonymous. */
  async identify(headers: Headers): Promise<Identity> {
    const credential = presentedCredential(headers);
    if (credential === undefined) return this.#nobody;
    const known = this.#known.get(credential);
    if (known && Date.now() < known.until) return known.identity;
    const found = await this.#verify(credential);
    this.#known.set(credential, found);
    return found.identity;
  }

  async #verify(credential: string): Promise<Known> {
    const holder = this.#byDigest.get(await sha256Hex(credential));
    if (holder) return { identity: this.#identityOf([holder]), until: Number.POSITIVE_INFINITY };
    if (!JWT.test(credential) || !this.#callers.some(({ jwt }) => jwt)) {
      throw unauthenticated("No caller has this API key. Send the key itself, not its digest.");
    }
    const { JwtVerifier } = await import("./jwt.ts");
    this.#verifier ??= new JwtVerifier(this.#callers, this.#platform);
    const { callers, subject, claims, expires } = await this.#verifier.verify(credential);
    return {
      identity: { ...this.#identityOf(callers), subject, claims },
      until: Math.min(expires, Date.now() + JWT_TRUST),
    };
  }

  #identityOf(matched: Caller[]): Identity {
    const key = matched.map(({ name }) => name).join();
    const identity = this.#identities.get(key) ?? identityOf(matched, this.#nobody.callers);
    this.#identities.set(key, identity);
    return identity;
  }
}
