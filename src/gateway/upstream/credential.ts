import { LRUCache } from "lru-cache";
import { percentDecode, toBase64, utf8 } from "../../model/encoding.ts";
import type { Auth, AwsAuth, SecretAuth, Upstream } from "../../model/manifest.ts";
import type { Platform } from "../../model/platform.ts";
import { refreshingSecret, type Secret } from "../resilience/secret.ts";
import { importPrivateKey } from "./private-key.ts";
import { bearerProof, type Credential, type Fields, loginIn, type Proof, VISIBLE_ASCII } from "./proof.ts";
import { isJson, parseFields } from "./secret-fields.ts";

const SIGNING_SCHEMES = {
  "laces-token": "semmtech-access-token tokenId",
  "laces-app-token": "semmtech-app-token appId",
};
const SIGNATURES_KEPT = 1_000_000; // characters, URLs included
const WARNING = 7 * 24 * 60 * 60_000;

export function refreshingCredential(auth: Auth, platform: Platform): Secret<Credential> {
  if (auth.secret === undefined) return ownRole(auth as AwsAuth, platform);
  // While the text is the same so is the credential, which keeps its token, nonce or signatures.
  let known: { text: string; credential: Credential } | undefined;
  const read = async (text: string): Promise<Credential> => {
    if (known?.text !== text) known = { text, credential: await readCredential(auth, text, platform) };
    return known.credential;
  };
  return refreshingSecret(auth.secret, read, platform);
}

function ownRole(auth: AwsAuth, platform: Platform): Secret<Credential> {
  let credential: Credential | undefined;
  const get = async (): Promise<Credential> => {
    const { roleCredential } = await import("./aws-sigv4.ts");
    credential ??= roleCredential(auth, platform);
    return credential;
  };
  return { get, renew: get };
}

/** Throws an error that says what is wrong with the secret, and never quotes it. */
async function readCredential(auth: Auth, text: string, platform: Platform): Promise<Credential> {
  const fields = isJson(text) ? parseFields(text) : undefined;
  const expires = readExpiry(fields?.expires);
  switch (auth.scheme) {
    case "basic":
      return { ...basic(fields), expires };
    case "bearer":
      return { ...bearer(fields ? fields.token : text), expires };
    case "digest":
      return { ...(await import("./digest.ts")).digestCredential(fields), expires };
    case "oauth2":
      return { ...(await import("./oauth2.ts")).oauth2Credential(auth, fields, platform), expires };
    case "aws-sigv4":
      return { ...(await import("./aws-sigv4.ts")).keysCredential(auth, fields), expires };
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

function readExpiry(value: unknown): number | undefined {
  if (value === undefined || value === null || value === "") return undefined;
  return typeof value === "string" && /^\s*\d{4}-\d\d-\d\d/.test(value) ? Date.parse(value.trim()) : Number.NaN;
}

function basic(fields: Fields | undefined): Credential {
  const { username, password } = loginIn(fields);
  // RFC 7617 §2
  if (username.includes(":")) throw new Error('its "username" holds a colon, which Basic cannot carry');
  const login = toBase64(utf8(`${username}:${password}`));
  const proof = { headers: { authorization: `Basic ${login}` }, confidential: [login, password] };
  return { prove: async () => proof };
}

function bearer(token: unknown): Credential {
  if (typeof token !== "string" || !VISIBLE_ASCII.test(token)) {
    throw new Error('it must be the token alone, without spaces, or {"token": "…"}');
  }
  return { prove: async () => bearerProof(token) };
}

async function signing(auth: SecretAuth, scheme: string, fields: Fields): Promise<Credential> {
  const key = await importPrivateKey(keyIn(fields), auth.hash);
  const id = fields.tokenId ?? fields.appId ?? auth.tokenId;
  if (id === undefined) throw new Error('it has no "tokenId", and the config gives no auth.tokenId');
  if (typeof id !== "string" || !VISIBLE_ASCII.test(id.trim()) || /["\\]/.test(id)) {
    throw new Error('its "tokenId" must be a string without spaces or quotes');
  }

  // A PKCS#1 v1.5 signature is deterministic and a POST's URL hardly varies, so each URL is signed once.
  const proofs = new LRUCache<string, Proof>({
    maxSize: SIGNATURES_KEPT,
    sizeCalculation: ({ headers }, url) => (headers.authorization ?? "").length + url.length,
  });
  const sign = async (url: string): Promise<Proof> => {
    const { pathname, search } = new URL(url);
    const signed = auth.signedUrl === "decoded" ? percentDecode(pathname + search) : pathname + search;
    const signature = toBase64(new Uint8Array(await crypto.subtle.sign(key.algorithm.name, key, utf8(signed))));
    const authorization = `${scheme}="${id.trim()}", signature="${signature}"`;
    const proof = { headers: { authorization }, confidential: [signature] };
    proofs.set(url, proof);
    return proof;
  };
  return { prove: async ({ url }) => proofs.get(url) ?? sign(url) };
}

function keyIn(fields: Fields): string | JsonWebKey {
  const key = "kty" in fields ? fields : fields.privateKey;
  if (typeof key === "string") return key.trimStart().startsWith("{") ? parseFields(key) : key;
  if (typeof key === "object" && key !== null) return key;
  throw new Error('it has no "privateKey"');
}

/** An upstream whose calls are signed with a Laces token. */
export type Signer = Upstream & { auth: SecretAuth };

export function signs(upstream: Upstream): upstream is Signer {
  return upstream.auth?.scheme === "laces-token" || upstream.auth?.scheme === "laces-app-token";
}
