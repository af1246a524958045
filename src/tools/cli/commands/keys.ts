import { generateKeyPairSync, randomBytes } from "node:crypto";
import { sha256Hex } from "../../../model/encoding.ts";
import { createFile, OWNER_ONLY } from "../helpers/files.ts";
import { print, tell } from "../helpers/terminal.ts";

/** Laces exchanges keys as bare base64, without PEM lines. */
export async function keygen({ bits, tokenId, out }: { bits: string; tokenId?: string; out?: string }): Promise<void> {
  const pair = generateKeyPairSync("rsa", { modulusLength: Number(bits) });
  const publicKey = pair.publicKey.export({ type: "spki", format: "der" }).toString("base64");
  const privateKey = pair.privateKey.export({ type: "pkcs8", format: "der" }).toString("base64");

  if (out === undefined) {
    print(JSON.stringify({ tokenId, publicKey, privateKey }, null, 2));
  } else {
    const created = await createFile(out, `${JSON.stringify({ tokenId, privateKey })}\n`, OWNER_ONLY);
    if (!created) throw new Error(`${out} exists already, and may hold a key that is in use. Choose another name.`);
    print(JSON.stringify({ publicKey }, null, 2));
    tell(`The private key is in ${out}. Keep that file out of version control.`);
  }
  tell('Give Laces the public key. The secret for the gateway is {"tokenId": "…", "privateKey": "…"}.');
}

export async function apiKey(): Promise<void> {
  // The prefix lets secret scanners, and people, recognise a key that has strayed.
  const key = `lgw_${randomBytes(32).toString("base64url")}`;
  print(JSON.stringify({ key, digest: `sha256:${await sha256Hex(key)}` }, null, 2));
  tell('Give the caller the key, which is stored nowhere. Put the digest under its "apiKeys" in the config.');
}

export function hookSecret(): void {
  print(`whsec_${randomBytes(32).toString("base64")}`);
  tell("Give it to the webhook's other end, and set it as the secret that the hook names. It is stored nowhere.");
}
