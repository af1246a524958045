import { LRUCache } from "lru-cache";
import { sha256Hex } from "../../model/encoding.ts";
import type { Caller } from "../../model/manifest.ts";
import type { Platform } from "../../model/platform.ts";
import { unauthenticated } from "./authorise.ts";
import { type Identity, identityOf } from "./identity.ts";
import type { JwtVerifier } from "./jwt.ts";
import { type Presented, presentedCredential } from "./presented.ts";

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
  /** Every `jwt.header` that some caller has. */
  readonly tokenHeaders: string[];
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
    this.tokenHeaders = [...new Set(callers.flatMap(({ jwt }) => jwt?.header ?? []))];
    this.#nobody = identityOf(
      [],
      callers.filter(({ anonymous }) => anonymous),
    );
    this.#byDigest = new Map(callers.flatMap((caller) => caller.apiKeys.map((digest) => [digest, caller] as const)));
  }

  /** A wrong credential is refused, and never falls back to anonymous. */
  async identify(headers: Headers): Promise<Identity> {
    const presented = presentedCredential(headers, this.tokenHeaders);
    if (!presented) return this.#nobody;
    // One token may match other callers in another header.
    const key = `${presented.header ?? ""}\n${presented.credential}`;
    const known = this.#known.get(key);
    if (known && Date.now() < known.until) return known.identity;
    const found = await (presented.header ? this.#verifyToken(presented) : this.#verify(presented.credential));
    this.#known.set(key, found);
    return found.identity;
  }

  async #verify(credential: string): Promise<Known> {
    const holder = this.#byDigest.get(await sha256Hex(credential));
    if (holder) return { identity: this.#identityOf([holder]), until: Number.POSITIVE_INFINITY };
    if (!JWT.test(credential) || !this.#callers.some(({ jwt }) => jwt)) {
      throw unauthenticated("No caller has this API key. Send the key itself, not its digest.");
    }
    return this.#verifyToken({ credential });
  }

  async #verifyToken({ credential, header }: Presented): Promise<Known> {
    if (!JWT.test(credential)) throw unauthenticated(`The header ${header} holds no JWT.`);
    const { JwtVerifier } = await import("./jwt.ts");
    this.#verifier ??= new JwtVerifier(this.#callers, this.#platform);
    const { callers, subject, claims, expires } = await this.#verifier.verify(credential, header);
    const identity = { ...this.#identityOf(callers), subject, claims, ambient: header !== undefined };
    return { identity, until: Math.min(expires, Date.now() + JWT_TRUST) };
  }

  #identityOf(matched: Caller[]): Identity {
    const key = matched.map(({ name }) => name).join();
    const identity = this.#identities.get(key) ?? identityOf(matched, this.#nobody.callers);
    this.#identities.set(key, identity);
    return identity;
  }
}
