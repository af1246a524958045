// Sending one request with its proof, and again if the refusal shows that another proof may work.
import type { Incoming } from "../../model/platform.ts";
import { Problem } from "../../model/problem.ts";
import type { Secret } from "../resilience/secret.ts";
import type { Credential, Proof, Unsigned } from "./proof.ts";

interface Answered {
  response: Incoming;
  /** Texts that must not be passed on if the response echoes them. */
  confidential: string[];
}

/** A request is sent again only after its credential was refused, so this is safe for a write. */
export async function sendAuthenticated(
  request: Unsigned,
  secret: Secret<Credential> | undefined,
  send: (request: Unsigned) => Promise<Incoming>,
): Promise<Answered> {
  if (!secret) return { response: await send(request), confidential: [] };
  const confidential: string[] = [];

  async function sendWith(credential: Credential, proof: Proof): Promise<Incoming> {
    confidential.push(...proof.confidential);
    const response = await send({ ...request, headers: { ...request.headers, ...proof.headers } });
    if (!refuses(response, credential)) return response;
    response.discard();
    const next = await proof.retry?.(response);
    return next ? sendWith(credential, next) : response;
  }

  const credential = await readyCredential(secret);
  const response = await sendWith(credential, await credential.prove(request));
  // The secret may have been replaced since it was read.
  const renewed = refuses(response, credential) ? await secret.renew() : credential;
  if (renewed === credential) return { response, confidential };
  return { response: await sendWith(renewed, await renewed.prove(request)), confidential };
}

/** A credential that can make proofs. If a token endpoint refuses it, the secret is read again. */
export async function readyCredential(secret: Secret<Credential>): Promise<Credential> {
  const credential = await secret.get();
  try {
    await credential.ready?.();
    return credential;
  } catch (error) {
    const renewed = error instanceof Problem && error.code === "upstream-auth" ? await secret.renew() : credential;
    if (renewed === credential) throw error;
    await renewed.ready?.();
    return renewed;
  }
}

function refuses({ status }: Incoming, { refusedWith }: Credential): boolean {
  return status === 401 || status === refusedWith;
}
