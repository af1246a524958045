import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject, randomUUID } from "node:crypto";
import type { AccessToken } from "./access.ts";

/** A token that manages the whole hub. */
export function managerToken(id: string, publicKey: KeyObject): AccessToken {
  return { id, publicKey, grants: { "": "manager" } };
}

/** A new token, and the secret that a gateway needs to sign as it. */
export function makeToken(options: { id?: string; bits?: number } = {}): { token: AccessToken; secret: string } {
  const { id = `sandbox-${randomUUID()}`, bits = 2048 } = options;
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: bits });
  const pkcs8 = privateKey.export({ type: "pkcs8", format: "der" }).toString("base64");
  return { token: managerToken(id, publicKey), secret: JSON.stringify({ tokenId: id, privateKey: pkcs8 }) };
}

/** The token of a secret in the form that `makeToken` and `keygen` write. */
export function tokenOfSecret(secret: string): AccessToken | undefined {
  try {
    const { tokenId, privateKey } = JSON.parse(secret);
    const key = createPrivateKey({ key: Buffer.from(privateKey, "base64"), type: "pkcs8", format: "der" });
    return typeof tokenId === "string" ? managerToken(tokenId, createPublicKey(key)) : undefined;
  } catch {
    return undefined;
  }
}

/** Reads an RSA public key as PEM, as bare base64, or from the JSON that `keygen` prints. */
export function readPublicKey(text: string): KeyObject | undefined {
  try {
    const spelled: string = text.trimStart().startsWith("{") ? JSON.parse(text).publicKey : text;
    const bare = { key: Buffer.from(spelled, "base64"), type: "spki", format: "der" } as const;
    const key = createPublicKey(spelled.includes("-----BEGIN") ? spelled : bare);
    return key.asymmetricKeyType === "rsa" ? key : undefined;
  } catch {
    return undefined;
  }
}
