// OAuth 2.0 client credentials (RFC 6749 §4.4).
import { collect, toBase64, utf8 } from "../../model/encoding.ts";
import type { OAuth2Auth } from "../../model/manifest.ts";
import type { Platform } from "../../model/platform.ts";
import { messageOf } from "../../model/problem.ts";
import { within } from "../../model/timers.ts";
import { SingleFlight } from "../resilience/single-flight.ts";
import { Failure } from "./failure.ts";
import { bearerProof, type Credential, type Fields, VISIBLE_ASCII } from "./proof.ts";

const TIMEOUT = 5000;
const LARGEST_ANSWER = 64 * 1024;
/** A token is replaced this long before it expires, or in its last quarter if that is shorter. */
const EARLY = 60_000;
/** How long a refusal stands, so that callers cannot make the gateway hammer the provider with a wrong secret. */
const AFTER_REFUSAL = 2000;

/** RFC 6749 §5.2. The provider's own words are never passed on, since they may quote the request. */
const ERRORS = new Map<unknown, string>([
  ["invalid_client", "its id or secret is wrong, or it wants another auth.clientAuth"],
  ["unauthorized_client", "it may not use client credentials"],
  ["unsupported_grant_type", "client credentials are not turned on"],
  ["invalid_scope", "it may not have that auth.scope"],
  ["invalid_request", "auth.scope or auth.audience may be missing"],
  ["access_denied", "it may not have that auth.scope or auth.audience"],
]);

interface Client {
  id: string;
  secret: string;
}

interface Token {
  value: string;
  renewAt: number;
  expiresAt: number;
}

export function oauth2Credential(auth: OAuth2Auth, fields: Fields | undefined, platform: Platform): Credential {
  const { clientId: id, clientSecret: secret } = fields ?? {};
  if (typeof id !== "string" || typeof secret !== "string" || !id || !secret) {
    throw new Error('it must be {"clientId": "…", "clientSecret": "…"}');
  }
  const tokens = new Tokens(() => requestToken(auth, { id, secret }, platform), platform);
  return {
    ready: () => tokens.current(),
    async prove() {
      const token = await tokens.current();
      return { ...bearerProof(token.value), retry: async () => bearerProof((await tokens.replace(token)).value) };
    },
  };
}

/** The one token that all calls use. */
class Tokens {
  readonly #request: () => Promise<Token>;
  readonly #singleFlight: SingleFlight<Token>;
  #token?: Token;
  #refusal?: { failure: Failure; until: number };

  constructor(request: () => Promise<Token>, platform: Pick<Platform, "defer">) {
    this.#request = request;
    this.#singleFlight = new SingleFlight(platform);
  }

  async current(): Promise<Token> {
    if (this.#token && Date.now() < this.#token.renewAt) return this.#token;
    try {
      if (this.#refusal && Date.now() < this.#refusal.until) throw this.#refusal.failure;
      return await this.#singleFlight.share("", () => this.#renew());
    } catch (error) {
      if (this.#token && Date.now() < this.#token.expiresAt) return this.#token;
      throw error;
    }
  }

  /** Calls that were refused together get one new token. */
  replace(refused: Token): Promise<Token> {
    if (this.#token === refused) this.#token = undefined;
    return this.current();
  }

  async #renew(): Promise<Token> {
    try {
      this.#token = await this.#request();
      return this.#token;
    } catch (failure) {
      if (failure instanceof Failure && failure.code === "upstream-auth") {
        this.#refusal = { failure, until: Date.now() + AFTER_REFUSAL };
      }
      throw failure;
    }
  }
}

async function requestToken(auth: OAuth2Auth, client: Client, platform: Platform): Promise<Token> {
  const askedAt = Date.now();
  const { status, answer } = await within(TIMEOUT, post(auth, client, platform)).catch((error) => {
    throw outage("gave no answer", messageOf(error));
  });
  if (status === 408 || status === 429 || status >= 500) throw outage(`answered ${status}`);

  const advice = ERRORS.get(answer.error);
  if (advice) throw refusal(`refuses the gateway's client (${answer.error}): ${advice}`);
  if (status === 401 || status === 403) throw refusal(`refuses the gateway's client (${status})`);
  const { access_token: value, token_type: type = "bearer" } = answer;
  if (status !== 200 || typeof value !== "string" || !VISIBLE_ASCII.test(value) || !/^bearer$/i.test(String(type))) {
    throw refusal(`answered ${status} with no bearer token. Check auth.tokenUrl`);
  }
  // Some providers send the number as text. Without one, the token serves until it is refused.
  const seconds = Number(answer.expires_in ?? Number.NaN);
  const lifetime = seconds >= 0 ? seconds * 1000 : Number.POSITIVE_INFINITY;
  return { value, expiresAt: askedAt + lifetime, renewAt: askedAt + lifetime - Math.min(EARLY, lifetime / 4) };
}

async function post(
  { tokenUrl: url, scope, audience, clientAuth }: OAuth2Auth,
  { id, secret }: Client,
  { send }: Platform,
): Promise<{ status: number; answer: Fields }> {
  const form = new URLSearchParams({
    grant_type: "client_credentials",
    ...(scope && { scope }),
    ...(audience && { audience }),
    ...(clientAuth === "body" && { client_id: id, client_secret: secret }),
  });
  const headers = {
    accept: "application/json",
    "content-type": "application/x-www-form-urlencoded",
    "user-agent": "laces-gateway",
    // RFC 6749 §2.3.1
    ...(clientAuth !== "body" && { authorization: `Basic ${toBase64(utf8([id, secret].map(formEncode).join(":")))}` }),
  };
  const response = await send({ method: "POST", url, headers, body: `${form}`, signal: AbortSignal.timeout(TIMEOUT) });
  try {
    return { status: response.status, answer: fieldsIn(await collect(response.body, LARGEST_ANSWER)) };
  } finally {
    response.discard();
  }
}

function formEncode(text: string): string {
  return `${new URLSearchParams({ "": text })}`.slice("=".length);
}

function fieldsIn(bytes: Uint8Array | undefined): Fields {
  try {
    return JSON.parse(new TextDecoder().decode(bytes)) ?? {};
  } catch {
    // The parser's message could quote a token.
    return {};
  }
}

function outage(what: string, reason?: string): Failure {
  const detail = `The upstream's token endpoint ${what}.`;
  return new Failure("upstream-failed", detail, { outcome: "unsent", transient: true, reason });
}

function refusal(what: string): Failure {
  return new Failure("upstream-auth", `The upstream's token endpoint ${what}.`, { outcome: "unsent" });
}
