import { LRUCache } from "lru-cache";
import { percentDecode, toBase64, utf8 } from "../../model/encoding.ts";
import type { Auth, Upstream } from "../../model/manifest.ts";
import type { Platform } from "../../model/platform.ts";
import { refreshingSecret, type Secret } from "../resilience/secret.ts";
import { importPrivateKey } from "./private-key.ts";

/** A secret, ready for use. */
export interface Credential {
  /** The `Authorization` header for a request to this absolute URL. */
  authorization(url: string): Promise<string>;
  /** Texts that must not be passed on if an upstream echoes them, beside the header itself. */
  confidential: string[];
  /** NaN if the secret has a date that cannot be read. That date only serves a warning, so it stops no call. */
  expires?: number;
}

type Fields = Record<string, unknown>;

const SIGNING_SCHEMES = {
  "laces-token": "semmtech-access-token tokenId",
  "laces-app-token": "semmtech-app-token appId",
};
const SIGNATURES_KEPT = 1_000_000; // characters, URLs included
const WARNING = 7 * 24 * 60 * 60_000;
const VISIBLE_ASCII = /^[!-~]+$/;

export function refreshingCredential(auth: Auth, platform: Platform): Secret<Credential> {
  return refreshingSecret(auth.secret, (text) => readCredential(auth, text), platform);
}

/** Throws an error that says what is wrong with the secret, and never quotes it. */
async function readCredential(auth: Auth, secret: string): Promise<Credential> {
  const text = secret.trim();
  const fields = text.startsWith("{") ? parseFields(text) : undefined;
  const expires = readExpiry(fields?.expires);
  switch (auth.scheme) {
    case "basic":
      return { ...basic(fields), expires };
    case "bearer":
      return { ...bearer(fields ? fields.token : text), expires };
    default:
      return { ...(await signing(auth, SIGNING_SCHEMES[auth.scheme], fields ?? { privateKey: text })), expires };
  }
}

/** A credential is "expiring" in its last seven days. */
export function expiryOf({ expires = Number.POSITIVE_INFINITY }: Credential): "ok" | "expiring" | "expired" {
  const left = expires - Date.now();
  if (left <= 0) return "expired";
  return left <= WARNING ? "expiring" : "ok";
}

export function warningAbout({ expires }: Credential): string | undefined {
  return Number.isNaN(expires)
    ? 'Its "expires" cannot be read, so nothing warns of its end. Write it as 2027-03-01.'
    : undefined;
}

function parseFields(json: string): Fields {
  try {
    // A PEM key pasted between the quotes brings line ends that JSON does not allow there.
    return JSON.parse(json.replace(/[\r\n\t]/g, " "));
  } catch {
    throw new Error("it starts with { but is not valid JSON");
  }
}

function readExpiry(value: unknown): number | undefined {
  if (value === undefined || value === null || value === "") return undefined;
  return typeof value === "string" && /^\s*\d{4}-\d\d-\d\d/.test(value) ? Date.parse(value.trim()) : Number.NaN;
}

function basic({ username, password }: Fields = {}): Credential {
  if (typeof username !== "string" || typeof password !== "string") {
    throw new Error('it must be {"username": "…", "password": "…"}');
  }
  // RFC 7617 §2
  if (username.includes(":")) throw new Error('its "username" holds a colon, which Basic cannot carry');
  const header = `Basic ${toBase64(utf8(`${username}:${password}`))}`;
  return { authorization: async () => header, confidential: [password] };
}

function bearer(token: unknown): Credential {
  if (typeof token !== "string" || !VISIBLE_ASCII.test(token)) {
    throw new Error('it must be the token alone, without spaces, or {"token": "…"}');
  }
  return { authorization: async () => `Bearer ${token}`, confidential: [] };
}

async function signing(auth: Auth, scheme: string, fields: Fields): Promise<Credential> {
  const key = await importPrivateKey(keyIn(fields), auth.hash);
  const id = fields.tokenId ?? fields.appId ?? auth.tokenId;
  if (id === undefined) throw new Error('it has no "tokenId", and the config gives no auth.tokenId');
  if (typeof id !== "string" || !VISIBLE_ASCII.test(id.trim()) || /["\\]/.test(id)) {
    throw new Error('its "tokenId" must be a string without spaces or quotes');
  }

  // A PKCS#1 v1.5 signature is deterministic and a POST's URL hardly varies, so each URL is signed once.
  const headers = new LRUCache<string, string>({
    maxSize: SIGNATURES_KEPT,
    sizeCalculation: (header, url) => header.length + url.length,
  });
  const sign = async (url: string): Promise<string> => {
    const { pathname, search } = new URL(url);
    const signed = auth.signedUrl === "decoded" ? percentDecode(pathname + search) : pathname + search;
    const signature = new Uint8Array(await crypto.subtle.sign(key.algorithm.name, key, utf8(signed)));
    const header = `${scheme}="${id.trim()}", signature="${toBase64(signature)}"`;
    headers.set(url, header);
    return header;
  };
  return { authorization: async (url) => headers.get(url) ?? sign(url), confidential: [] };
}

function keyIn(fields: Fields): string | JsonWebKey {
  const key = "kty" in fields ? fields : fields.privateKey;
  if (typeof key === "string") return key.trimStart().startsWith("{") ? parseFields(key) : key;
  if (typeof key === "object" && key !== null) return key;
  throw new Error('it has no "privateKey"');
}

/** An upstream whose calls are signed with a Laces token. */
export type Signer = Upstream & { auth: Auth };

export function signs(upstream: Upstream): upstream is Signer {
  return upstream.auth?.scheme === "laces-token" || upstream.auth?.scheme === "laces-app-token";
}
