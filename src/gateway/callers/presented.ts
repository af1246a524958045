// The credential that a request presents, in whichever header.
import { fromBase64 } from "../../model/encoding.ts";
import { unauthenticated } from "./authorise.ts";

const LONGEST = 16 * 1024;

/** The API key or JWT that a request carries, if any. */
export function presentedCredential(headers: Headers): string | undefined {
  const authorization = headers.get("authorization");
  const key = headers.get("x-api-key") ?? undefined;
  const credential = authorization === null ? key : fromAuthorization(authorization);
  if (key !== undefined && key !== credential) {
    throw unauthenticated("Authorization and X-API-Key hold different credentials. Send one.");
  }
  if (credential === "") throw unauthenticated("The credential is empty. Send one, or leave the header out.");
  if (credential && credential.length > LONGEST) throw unauthenticated("The credential is longer than 16 kB.");
  return credential;
}

/** What follows `Bearer` in an `Authorization` value. */
export function bearerIn(authorization: string): string | undefined {
  return /^bearer(?: |$)/i.test(authorization) ? authorization.slice("bearer".length).trim() : undefined;
}

function fromAuthorization(value: string): string {
  const credential = bearerIn(value) ?? basicPassword(value);
  if (credential !== undefined) return credential;
  throw unauthenticated("Authorization takes Bearer, or Basic with the key as its password. Send no upstream token.");
}

/** RFC 7617 §2. The user name means nothing here. */
function basicPassword(value: string): string | undefined {
  if (!/^basic /i.test(value)) return undefined;
  try {
    return /:(.*)/s.exec(new TextDecoder().decode(fromBase64(value.slice("basic".length))))?.[1];
  } catch {
    return undefined;
  }
}
