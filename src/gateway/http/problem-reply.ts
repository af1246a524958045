import { Problem } from "../../model/problem.ts";
import { BEARER } from "../callers/authorise.ts";
import type { Reply } from "./context.ts";

/** RFC 9457 §4.2.1: without a type of its own, a problem's title is its status's. `code` tells them apart. */
const TITLES: Record<number, string> = {
  400: "Bad Request",
  401: "Unauthorized",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  406: "Not Acceptable",
  409: "Conflict",
  413: "Content Too Large",
  415: "Unsupported Media Type",
  429: "Too Many Requests",
  500: "Internal Server Error",
  502: "Bad Gateway",
  503: "Service Unavailable",
  504: "Gateway Timeout",
};

const BASIC = 'Basic realm="laces-gateway", charset="UTF-8"';

/** `asked` are the request's headers. Any error that is not a problem is a fault of ours, and is not shown. */
export function problemReply(error: unknown, requestId: string, asked = new Headers()): Reply & { body: string } {
  const problem = error instanceof Problem ? error : internal(requestId);
  const { status, code, message: detail, extras } = problem;
  const body = { type: "about:blank", title: TITLES[status], status, code, detail, ...extras.members, requestId };
  const headers: Reply["headers"] = {
    "content-type": "application/problem+json",
    "cache-control": "no-store",
    ...extras.headers,
  };
  if (status === 401) headers["www-authenticate"] ??= isBrowser(asked) ? BEARER : `${BASIC}, ${BEARER}`;
  return { status, headers, body: JSON.stringify(body) };
}

function internal(requestId: string): Problem {
  return new Problem("internal", `The gateway failed. Its log has the cause, under the request id ${requestId}.`);
}

/** A Basic challenge makes a browser prompt for a key, and then send it with any page's requests. */
function isBrowser(headers: Headers): boolean {
  return headers.has("origin") || headers.has("sec-fetch-site") || /^Mozilla\//.test(headers.get("user-agent") ?? "");
}
