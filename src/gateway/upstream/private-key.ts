import { concat, fromBase64 } from "../../model/encoding.ts";
import type { SecretAuth } from "../../model/manifest.ts";
import type { Bytes } from "../../model/plan.ts";

const HASHES = { sha256: "SHA-256", sha1: "SHA-1" };

// A PrivateKeyInfo's version and algorithm (RFC 5208 §5): INTEGER 0, SEQUENCE { OID rsaEncryption, NULL }.
const RSA_KEY_INFO = fromBase64("AgEAMA0GCSqGSIb3DQEBAQUA");
const SEQUENCE = 0x30;
const OCTET_STRING = 0x04;

/** Imports an RSA key given as a JWK, or as PKCS#8 or PKCS#1 in PEM or bare base64. No error quotes the key. */
export async function importPrivateKey(key: string | JsonWebKey, hash: SecretAuth["hash"]): Promise<CryptoKey> {
  const algorithm = { name: "RSASSA-PKCS1-v1_5", hash: HASHES[hash] };
  const fromPkcs8 = (der: Bytes): Promise<CryptoKey> =>
    crypto.subtle.importKey("pkcs8", der, algorithm, false, ["sign"]);

  if (typeof key !== "string") {
    // `alg`, `use` and `key_ops` are left out: they would tie the key to one hash.
    const { kty, n, e, d, p, q, dp, dq, qi } = key;
    return crypto.subtle.importKey("jwk", { kty, n, e, d, p, q, dp, dq, qi }, algorithm, false, ["sign"]).catch(() => {
      throw new Error("its key is not a private RSA JWK");
    });
  }
  const der = decodePem(key);
  return fromPkcs8(der)
    .catch(() => fromPkcs8(wrapPkcs1(der)))
    .catch(() => {
      throw new Error("its key is not a private RSA key in PKCS#8 or PKCS#1 form");
    });
}

function decodePem(text: string): Bytes {
  if (text.includes("ENCRYPTED")) throw new Error("its key is encrypted; remove the passphrase with `openssl pkey`");
  const block = /-----BEGIN (?:RSA )?PRIVATE KEY-----([^-]*)-----END/.exec(text)?.[1];
  if (block === undefined && text.includes("PUBLIC KEY"))
    throw new Error("it holds the public key, not the private one");
  try {
    return fromBase64((block ?? text).replace(/\\+[rn]|\s/g, ""));
  } catch {
    throw new Error("its key is not PEM, base64 or a JWK");
  }
}

/** WebCrypto does not read PKCS#1, but PKCS#8 is only an envelope around it. */
function wrapPkcs1(key: Bytes): Bytes {
  return derElement(SEQUENCE, concat([RSA_KEY_INFO, derElement(OCTET_STRING, key)]));
}

// Every RSA key is between 256 bytes and 64 kB long, so its length takes two bytes (X.690 §8.1.3.5).
function derElement(tag: number, content: Bytes): Bytes {
  return concat([Uint8Array.of(tag, 0x82, content.length >> 8, content.length & 0xff), content]);
}
