// The credential that a request presents, in whichever header.
import { fromBase64 } from "../../model/encoding.ts";
import { unauthenticated } from "./authorise.ts";

const LONGEST = 16 * 1024;

export interface Presented {
  credential: string;
  /** The `jwt.header` in which it came, if it came in none of the usual ones. */
  header?: string;
}

/** The API key or JWT that a request carries, if any. `tokenHeaders` count only without the usual headers. */
export function presentedCredential(headers: Headers, tokenHeaders: string[]): Presented | undefined {
  const presented = inUsualHeaders(headers) ?? inTokenHeaders(headers, tokenHeaders);
  if (!presented) return undefined;
  const { length } = presented.credential;
  if (length === 0) throw unauthenticated("The credential is empty. Send one, or leave the header out.");
  if (length > LONGEST) throw unauthenticated("The credential is longer than 16 kB.");
  return presented;
}

function inUsualHeaders(headers: Headers): Presented | undefined {
  const authorization = headers.get("authorization");
  const key = headers.get("x-api-key") ?? undefined;
  const credential = authorization === null ? key : fromAuthorization(authorization);
  if (key !== undefined && key !== credential) {
    throw unauthenticated("Authorization and X-API-Key hold different credentials. Send one.");
  }
  return credential === undefined ? undefined : { credential };
}

function inTokenHeaders(headers: Headers, names: string[]): Presented | undefined {
  const [header, other] = names.filter((name) => headers.has(name));
  if (header === undefined) return undefined;
  if (other !== undefined) throw unauthenticated(`Both ${header} and ${other} hold a token. Send one.`);
  const value = headers.get(header) ?? "";
  return { credential: bearerIn(value) ?? value, header };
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
