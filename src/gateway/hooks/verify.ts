import { concat, fromBase64, sha256Hex, toBase64, toHex, utf8 } from "../../model/encoding.ts";
import type { Hook } from "../../model/manifest.ts";
import type { Bytes } from "../../model/plan.ts";
import type { Platform } from "../../model/platform.ts";
import { Problem } from "../../model/problem.ts";
import { BEARER } from "../callers/authorise.ts";
import { bearerIn } from "../callers/presented.ts";
import { refreshingSecret, type Secret } from "../resilience/secret.ts";

const TOLERANCE = 5 * 60_000;

/** A request that came from the holder of the hook's secret. */
export interface Delivery {
  /** What its redeliveries share, and what the signature covers. A plain token has one only by `idHeader`. */
  id?: string;
  /** An id that the signature does not cover. */
  unsignedId?: string;
  body: Bytes;
  isPing?: boolean;
}

/** The body is read only once the headers are in order. */
type ReadBody = () => Promise<Bytes>;

/** Throws unless one of the `offered` proofs is the one that `make` makes with the secret. */
type Prove = (offered: string[], make: (key: Bytes) => Promise<string>) => Promise<void>;

type Scheme = (headers: Headers, readBody: ReadBody, prove: Prove, settings: Hook["verify"]) => Promise<Delivery>;

const SCHEMES: Record<Hook["verify"]["scheme"], Scheme> = {
  "standard-webhooks": standardWebhooks("webhook"),
  svix: standardWebhooks("svix"),

  async github(headers, readBody, prove) {
    const signature = required(headers, "x-hub-signature-256");
    const body = await readBody();
    await prove([signature], async (key) => `sha256=${toHex(await hmac(key, body))}`);
    // X-GitHub-Delivery is not signed, so whoever saw a delivery could replay it under a new id.
    const unsignedId = headers.get("x-github-delivery") ?? undefined;
    return { id: await sha256Hex(body), unsignedId, body, isPing: headers.get("x-github-event") === "ping" };
  },

  async token(headers, readBody, prove, { idHeader }) {
    const token = headers.get("x-gitlab-token") ?? bearerIn(headers.get("authorization") ?? "");
    if (!token) throw unauthenticated('Send the token in X-Gitlab-Token, or as "Authorization: Bearer …".');
    // Digests are compared, so that the time taken does not tell the token's length.
    await prove([await sha256Hex(token)], sha256Hex);
    return { id: (idHeader && headers.get(idHeader)) || undefined, body: await readBody() };
  },
};

/** Svix signs by the same standard, and begins the three headers with its own name. */
function standardWebhooks(prefix: string): Scheme {
  return async (headers, readBody, prove) => {
    const id = required(headers, `${prefix}-id`);
    const timestamp = required(headers, `${prefix}-timestamp`);
    const signatures = required(headers, `${prefix}-signature`).split(" ");
    if (!/^\d+$/.test(timestamp) || Math.abs(Date.now() - Number(timestamp) * 1000) > TOLERANCE) {
      throw unauthenticated(`${prefix}-timestamp is more than five minutes from now.`);
    }
    const body = await readBody();
    const signed = concat([utf8(`${id}.${timestamp}.`), body]);
    await prove(signatures, async (key) => `v1,${toBase64(await hmac(key, signed))}`);
    return { id, body };
  };
}

export function hookSecret({ scheme, secret }: Hook["verify"], platform: Platform): Secret<Bytes> {
  return refreshingSecret(
    secret,
    async (text) => (scheme === "standard-webhooks" || scheme === "svix" ? webhookKey(text) : utf8(text)),
    platform,
  );
}

export function verifierFor(
  settings: Hook["verify"],
  platform: Platform,
): (headers: Headers, readBody: ReadBody) => Promise<Delivery> {
  const secret = hookSecret(settings, platform);
  const prove: Prove = async (offered, make) => {
    const fits = async (key: Bytes): Promise<boolean> => {
      const expected = await make(key);
      return offered.some((proof) => equalInConstantTime(proof, expected));
    };
    const key = await secret.get();
    if (await fits(key)) return;
    // The sender may have a new secret before we do.
    const renewed = await secret.renew();
    if (renewed !== key && (await fits(renewed))) return;
    throw unauthenticated("The signature or token does not match the hook's secret.");
  };
  return (headers, readBody) => SCHEMES[settings.scheme](headers, readBody, prove, settings);
}

/** Without the Basic challenge that callers get, since no hook takes Basic. */
function unauthenticated(detail: string): Problem {
  return new Problem("unauthenticated", detail, { headers: { "www-authenticate": BEARER } });
}

function required(headers: Headers, name: string): string {
  const value = headers.get(name);
  if (!value) throw unauthenticated(`The header ${name} is missing.`);
  return value;
}

function webhookKey(text: string): Bytes {
  try {
    const key = fromBase64(text.replace(/^whsec_/, ""));
    if (key.length > 0) return key;
  } catch {
    // Said below, without the secret's text.
  }
  throw new Error("it must be base64, with or without whsec_ in front");
}

export async function hmac(secret: Bytes, data: Bytes): Promise<Uint8Array> {
  const key = await crypto.subtle.importKey("raw", secret, { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);
  return new Uint8Array(await crypto.subtle.sign("HMAC", key, data));
}

function equalInConstantTime(offered: string, expected: string): boolean {
  let difference = offered.length ^ expected.length;
  for (let index = 0; index < expected.length; index++) {
    difference |= offered.charCodeAt(index) ^ expected.charCodeAt(index);
  }
  return difference === 0;
}
