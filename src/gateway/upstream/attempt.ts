// One try of a call: signed, sent, and followed through redirects.
import type { Upstream } from "../../model/manifest.ts";
import { type Incoming, type Sender, Unsent } from "../../model/platform.ts";
import { messageOf } from "../../model/problem.ts";
import { parseMediaType } from "../../results/common/media-type.ts";
import type { Secret } from "../resilience/secret.ts";
import { sendAuthenticated } from "./authenticate.ts";
import { type Call, withParameters } from "./call.ts";
import { Failure, failureOf, inDoubt, readable } from "./failure.ts";
import type { Credential, Unsigned } from "./proof.ts";

/** An upstream, with the means to reach it. */
export interface Link {
  upstream: Upstream;
  send: Sender;
  credential?: Secret<Credential>;
}

/** A URL that answered with a redirect. */
interface Redirect {
  url: string;
  status: number;
}

const REDIRECTS = [301, 302, 303, 307, 308];
/** Servers also answer a POST with these after acting on it, to send a browser on (RFC 9110 §15.4). */
const AMBIGUOUS = [301, 302];
const PAGES = ["text/html", "application/xhtml+xml"];

/** One try at a call: sign, send, follow redirects. Gives a 2xx answer, or throws a problem. */
export async function attempt(call: Call, link: Link, signal: AbortSignal): Promise<Incoming> {
  const redirects: Redirect[] = [];
  if (!call.write) return follow(call, redirects, link, signal);

  const response = await follow(call, redirects, link, signal).catch((error) => {
    throw redirects.some(({ status }) => AMBIGUOUS.includes(status)) ? inDoubt(error) : error;
  });
  if (redirects.length === 0 || !PAGES.includes(parseMediaType(response.header("content-type")).type)) return response;
  response.discard();
  throw misdirected(link.upstream, "a write to a web page, such as one to sign in on");
}

/** Adds each redirect that it follows to `redirects`. */
async function follow(call: Call, redirects: Redirect[], link: Link, signal: AbortSignal): Promise<Incoming> {
  const { upstream } = link;

  for (let hop = call; ; ) {
    const url = withParameters(hop.url, hop.parameters);
    const headers = { "user-agent": "laces-gateway", ...upstream.headers, ...hop.headers };
    const request = { method: hop.method, url, headers, body: hop.body };
    const { response, confidential } = await sendAuthenticated(request, link.credential, (signed) =>
      transmit(signed, link, signal),
    );
    if (response.status >= 200 && response.status < 300) return response;

    const location = REDIRECTS.includes(response.status) ? response.header("location") : undefined;
    // A 303 says that the request was dealt with, so a write cannot follow it.
    if (location === undefined || (response.status === 303 && call.write)) {
      throw await failureOf(response, upstream.name, confidential);
    }

    response.discard();
    const target = URL.parse(location, url);
    if (target?.origin !== new URL(url).origin || target.username || target.password) {
      const advice = "If that is its new address, put it in the config";
      throw misdirected(upstream, `to another origin, ${readable(location, confidential)}. ${advice}`);
    }
    if (redirects.push({ url, status: response.status }) > upstream.maxRedirects) {
      throw misdirected(upstream, `more than ${upstream.maxRedirects} times`);
    }
    if (call.write && redirects.some((earlier) => pathOf(earlier.url) === pathOf(target.href))) {
      throw misdirected(upstream, "a write to a path that has had it already");
    }
    hop = response.status === 303 ? seeOther(hop, target.href) : { ...hop, url: target.href };
  }
}

async function transmit(request: Unsigned, { upstream, send }: Link, signal: AbortSignal): Promise<Incoming> {
  // The deadline may have passed while a secret was read.
  signal.throwIfAborted();
  const response = await send({ ...request, signal }).catch((error) => {
    throw broken(upstream, error instanceof Unsent ? "cannot be reached" : "gave no answer", error);
  });
  return { ...response, body: chunksOf(response, upstream) };
}

// Not inside `transmit`: V8 keeps a generator function, and all that it closes over, until a full collection.
async function* chunksOf({ body }: Incoming, upstream: Upstream): AsyncIterable<Uint8Array> {
  try {
    yield* body;
  } catch (error) {
    throw broken(upstream, "broke off its answer", error);
  }
}

function broken({ name }: Upstream, what: string, error: unknown): Failure {
  return new Failure("upstream-failed", `The upstream "${name}" ${what}.`, {
    outcome: error instanceof Unsent ? "unsent" : "unknown",
    transient: true,
    reason: messageOf(error),
  });
}

/** RFC 9110 §15.4.4: the result is waiting at another URL. */
function seeOther(call: Call, url: string): Call {
  const { "content-type": _, ...headers } = call.headers;
  return { ...call, method: "GET", url, headers, body: undefined };
}

/** As a server routes by it: without escapes, and without parameters such as `;jsessionid=`. */
function pathOf(url: string): string {
  const decoded = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
  return new URL(url).pathname.replace(/;[^/]*/g, "").replace(/%([\da-f]{2})/gi, decoded);
}

function misdirected({ name }: Upstream, how: string): Failure {
  // A new address may hold the query.
  const forGuests = `The upstream "${name}" answered with a redirect that cannot be followed.`;
  return new Failure("upstream-failed", `The upstream "${name}" redirects ${how}.`, { outcome: "unknown", forGuests });
}
