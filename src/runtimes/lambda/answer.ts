import { isUtf8 } from "node:buffer";
import { problemReply } from "../../gateway/http/problem-reply.ts";
import { collect } from "../../model/encoding.ts";
import type { Pair } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import { type HttpEvent, isFromBalancer } from "./event.ts";

export interface Answer {
  statusCode: number;
  headers?: Record<string, string>;
  multiValueHeaders?: Record<string, string[]>;
  body: string;
  isBase64Encoded: boolean;
}

type Body = Pick<Answer, "body" | "isBase64Encoded">;

/** The most bytes that fit in Lambda's 6 MiB once they are base64, with room for the headers. */
export const LARGEST_BODY = 4_650_000;
/** The same for a load balancer's 1 MB. */
const LARGEST_BALANCED_BODY = 720_000;

/** Headers that hold for a problem as they did for the answer that it replaces. */
const KEPT = /^(?:access-control-|vary$|x-request-id$|x-content-type-options$)/;

export async function toAnswer(response: Response, event: HttpEvent): Promise<Answer> {
  const most = isFromBalancer(event) ? LARGEST_BALANCED_BODY : LARGEST_BODY;
  const bytes = response.body ? await collect(response.body, most) : new Uint8Array();
  if (bytes) return shape(response.status, response.headers, encode(Buffer.from(bytes.buffer), most), event);

  const advice = response.headers.has("content-encoding") ? "Ask" : "Send Accept-Encoding: gzip, or ask";
  const detail = `The answer is larger than the ${most} bytes that AWS passes on. ${advice} for fewer rows.`;
  const kept = [...response.headers].filter(([name]) => KEPT.test(name));
  return refusal(new Problem("result-too-large", detail), response.headers.get("x-request-id") ?? "", event, kept);
}

function refusal(problem: Problem, requestId: string, event: HttpEvent, kept: Pair[]): Answer {
  const { status, headers, body } = problemReply(problem, requestId);
  return shape(status, new Headers([...kept, ...Object.entries(headers)]), { body, isBase64Encoded: false }, event);
}

/** Text goes as text where it can, since a REST API decodes base64 only when it is set up to. */
function encode(bytes: Buffer, most: number): Body {
  if (isUtf8(bytes)) {
    const text = bytes.toString();
    // The answer travels as JSON, where one byte may take six.
    const room = (most * 4) / 3;
    if (bytes.length * 6 <= room || Buffer.byteLength(JSON.stringify(text)) <= room) {
      return { body: text, isBase64Encoded: false };
    }
  }
  return { body: bytes.toString("base64"), isBase64Encoded: true };
}

function shape(statusCode: number, headers: Headers, body: Body, event: HttpEvent): Answer {
  // A balancer reads headers only in the form in which it sent them.
  if (isFromBalancer(event) && event.multiValueHeaders) {
    const lists = [...headers].map(([name, value]) => [name, [value]]);
    return { statusCode, multiValueHeaders: Object.fromEntries(lists), ...body };
  }
  return { statusCode, headers: Object.fromEntries(headers), ...body };
}
