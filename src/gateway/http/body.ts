import { collectWithin } from "../../memory/collect.ts";
import { weightOfText } from "../../memory/weights.ts";
import { utf16Of } from "../../model/encoding.ts";
import { replaceRounded } from "../../model/json-numbers.ts";
import type { Bytes } from "../../model/plan.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import { parseMediaType } from "../../results/common/media-type.ts";
import type { RequestContext } from "./context.ts";

export const FORM = "application/x-www-form-urlencoded";

/** A body that says it is no longer is read in one call, which is faster. */
const SHORT = 32_768;
const UTF_8 = new TextDecoder("utf-8", { fatal: true });

/** The request's media type, in lower case and without parameters. */
export function mediaTypeOf({ headers }: Request): string {
  return parseMediaType(headers.get("content-type") ?? "").type;
}

/** The whole body. One that is too long is refused by its stated length, or else as soon as it passes the limit. */
export async function readBytes(context: RequestContext, limit: number): Promise<Bytes> {
  const { headers } = context.request;
  if (!/^(?:identity)?$/i.test(headers.get("content-encoding") ?? "")) {
    throw new Problem("unsupported-media-type", "The gateway takes no compressed body. Send it as it is.");
  }
  const stated = Number(headers.get("content-length") ?? Number.NaN);
  const bytes = stated > limit ? undefined : await take(context, stated, limit).catch(brokenOff);
  if (bytes && bytes.length <= limit) return bytes;
  throw new Problem("too-large", `The body is longer than the ${limit} bytes that this route takes.`);
}

export async function readText(context: RequestContext, limit: number): Promise<string> {
  const charset = parseMediaType(context.request.headers.get("content-type") ?? "").parameters.get("charset");
  if (charset !== undefined && !/^(?:utf-?8|us-ascii)$/i.test(charset)) {
    throw new Problem("unsupported-media-type", `The body must be UTF-8, not ${excerpt(charset)}.`);
  }
  const text = decodeText(await readBytes(context, limit));
  context.memory.add(weightOfText(text));
  return text;
}

/** UTF-8, or UTF-16, as in a file that Windows saved and curl sent. */
export function decodeText(bytes: Bytes): string {
  const utf16 = utf16Of(bytes);
  try {
    return (utf16 ? new TextDecoder(utf16, { fatal: true }) : UTF_8).decode(bytes);
  } catch {
    throw new Problem("bad-request", "The body is not valid UTF-8.");
  }
}

/** A number with more digits than a double holds becomes a string, which a parameter takes digit for digit. */
export function parseJson(text: string): unknown {
  try {
    // One that is too large stays, and is refused where it is used.
    const quoted = (number: string): string => (Math.abs(+number) <= Number.MAX_SAFE_INTEGER ? `"${number}"` : number);
    const exact = replaceRounded(text, quoted);
    // Quotes could make a faulty text valid.
    if (exact !== text) JSON.parse(text);
    return JSON.parse(exact);
  } catch {
    throw new Problem("bad-request", "The body is not valid JSON.");
  }
}

export function unsupported(request: Request, wanted: string): Problem {
  const type = mediaTypeOf(request);
  const found = type ? `not ${excerpt(type)}` : "and say which in Content-Type";
  return new Problem("unsupported-media-type", `Send ${wanted}, ${found}.`);
}

async function take({ request, memory }: RequestContext, stated: number, limit: number): Promise<Bytes | undefined> {
  if (stated <= Math.min(limit, SHORT)) return new Uint8Array(await request.arrayBuffer());
  const { body } = request;
  if (!body) return new Uint8Array();
  // Cancelling would close the connection before the refusal is on it.
  const chunks = (): AsyncIterable<Uint8Array> => body.values({ preventCancel: true });
  return collectWithin(chunks(), limit, memory).catch(async (error) => {
    memory.close();
    // Many clients hear no answer until they have sent all.
    let room = limit;
    for await (const { length } of chunks()) {
      room -= length;
      if (room < 0) break;
    }
    throw error;
  });
}

function brokenOff(error: unknown): never {
  throw error instanceof Problem ? error : new Problem("bad-request", "The body broke off before its end.");
}
