// One try of a call: signed, sent, and followed through redirects.
import type { Upstream } from "../../model/manifest.ts";
import { type Incoming, type Sender, Unsent } from "../../model/platform.ts";
import { messageOf } from "../../model/problem.ts";
import type { Secret } from "../resilience/secret.ts";
import { type Call, withParameters } from "./call.ts";
import type { Credential } from "./credential.ts";
import { Failure, failureOf, readable } from "./failure.ts";

/** An upstream, with the means to reach it. */
export interface Link {
  upstream: Upstream;
  send: Sender;
  credential?: Secret<Credential>;
}

const REDIRECTS = [301, 302, 303, 307, 308];

/** One try at a call: sign, send, follow redirects. Gives a 2xx answer, or throws a problem. */
export async function attempt(call: Call, link: Link, signal: AbortSignal): Promise<Incoming> {
  const { upstream } = link;
  let credential = await link.credential?.get();
  let renewed = false;
  let redirects = 0;

  for (let hop = call; ; ) {
    const url = withParameters(hop.url, hop.parameters);
    const authorization = await credential?.authorization(url);
    const response = await transmit(hop, url, authorization, link, signal);
    if (response.status >= 200 && response.status < 300) return response;

    const confidential = [proofIn(authorization), ...(credential?.confidential ?? [])];
    if (response.status === 401 && link.credential && !renewed) {
      renewed = true;
      response.discard();
      credential = await link.credential.renew();
      if ((await credential.authorization(url)) !== authorization) continue;
    }
    const location = REDIRECTS.includes(response.status) ? response.header("location") : undefined;
    // A 303 says that the request was dealt with, so a write cannot follow it.
    if (location === undefined || (response.status === 303 && call.write)) {
      throw await failureOf(response, upstream.name, confidential);
    }

    response.discard();
    const target = URL.parse(location, url);
    if (target?.origin !== new URL(url).origin || target.username || target.password) {
      const shown = readable(location, confidential);
      throw misdirected(upstream, `to another origin, ${shown}. If that is its new address, put it in the config`);
    }
    if (++redirects > upstream.maxRedirects) throw misdirected(upstream, `more than ${upstream.maxRedirects} times`);
    hop = response.status === 303 ? seeOther(hop, target.href) : { ...hop, url: target.href };
  }
}

async function transmit(
  { method, headers: own, body }: Call,
  url: string,
  authorization: string | undefined,
  { upstream, send }: Link,
  signal: AbortSignal,
): Promise<Incoming> {
  const headers: Record<string, string> = { "user-agent": "laces-gateway", ...upstream.headers, ...own };
  if (authorization !== undefined) headers.authorization = authorization;
  const broken = (what: string, error: unknown): Failure =>
    new Failure("upstream-failed", `The upstream "${upstream.name}" ${what}.`, {
      outcome: error instanceof Unsent ? "unsent" : "unknown",
      transient: true,
      reason: messageOf(error),
    });

  const response = await send({ method, url, headers, body, signal }).catch((error) => {
    throw broken(error instanceof Unsent ? "cannot be reached" : "gave no answer", error);
  });
  async function* chunks(): AsyncIterable<Uint8Array> {
    try {
      yield* response.body;
    } catch (error) {
      throw broken("broke off its answer", error);
    }
  }
  return { ...response, body: chunks() };
}

/** The part of an `Authorization` value that grants access: the signature, or all after the scheme. */
function proofIn(authorization = ""): string {
  return /signature="(.*)"/.exec(authorization)?.[1] ?? authorization.slice(authorization.indexOf(" ") + 1);
}

/** RFC 9110 §15.4.4: the result is waiting at another URL. */
function seeOther(call: Call, url: string): Call {
  const { "content-type": _, ...headers } = call.headers;
  return { ...call, method: "GET", url, headers, body: undefined };
}

function misdirected(upstream: Upstream, how: string): Failure {
  return new Failure("upstream-failed", `The upstream "${upstream.name}" redirects ${how}.`, { outcome: "refused" });
}
