// What every auth scheme gives.
import type { Bytes } from "../../model/plan.ts";
import type { Incoming } from "../../model/platform.ts";

/** The members of a secret that is JSON. */
export type Fields = Record<string, unknown>;

/** A request as it will be sent, but for its proof. */
export interface Unsigned {
  method: string;
  url: string;
  headers: Record<string, string>;
  body?: string | Bytes;
}

/** A secret, ready for use. */
export interface Credential {
  prove(request: Unsigned): Promise<Proof>;
  /** Gets what proofs are made from, such as a token, and rejects with a problem if that cannot be had. */
  ready?(): Promise<unknown>;
  /** The status by which the upstream refuses it. Default: 401. */
  refusedWith?: number;
  /** NaN if the secret has a date that cannot be read. That date only serves a warning, so it stops no call. */
  expires?: number;
}

/** What shows an upstream that one request is the gateway's. */
export interface Proof {
  headers: Record<string, string>;
  /** Texts that must not be passed on if the upstream echoes them. */
  confidential: string[];
  /** Another proof for the same request, if this refusal shows how to do better. A chain of them must end. */
  retry?(refusal: Incoming): Promise<Proof | undefined>;
}

export const VISIBLE_ASCII = /^[!-~]+$/;

export function bearerProof(token: string): Proof {
  return { headers: { authorization: `Bearer ${token}` }, confidential: [token] };
}

export function loginIn({ username, password }: Fields = {}): { username: string; password: string } {
  if (typeof username === "string" && typeof password === "string") return { username: username.trim(), password };
  throw new Error('it must be {"username": "…", "password": "…"}');
}
