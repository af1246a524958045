import { isUtf8 } from "node:buffer";
import type { Reply } from "../../gateway/http/context.ts";
import { problemReply } from "../../gateway/http/problem-reply.ts";
import { collect } from "../../model/encoding.ts";
import { Problem } from "../../model/problem.ts";
import { type HttpEvent, isFromBalancer } from "./event.ts";
import { chunksOf } from "./plain-http.ts";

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

export async function toAnswer(reply: Reply, event: HttpEvent): Promise<Answer> {
  const most = isFromBalancer(event) ? LARGEST_BALANCED_BODY : LARGEST_BODY;
  const bytes = await collect(chunksOf(reply), most);
  if (bytes) return shape(reply.status, reply.headers, encode(Buffer.from(bytes.buffer), most), event);

  const advice = reply.headers["content-encoding"] ? "Ask" : "Send Accept-Encoding: gzip, or ask";
  const detail = `The answer is larger than the ${most} bytes that AWS passes on. ${advice} for fewer rows.`;
  const problem = new Problem("result-too-large", detail);
  const { status, headers, body } = problemReply(problem, reply.headers["x-request-id"] ?? "");
  const kept = Object.fromEntries(Object.entries(reply.headers).filter(([name]) => KEPT.test(name)));
  return shape(status, { ...kept, ...headers }, { body, isBase64Encoded: false }, event);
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

function shape(statusCode: number, headers: Reply["headers"], body: Body, event: HttpEvent): Answer {
  // A balancer reads headers only in the form in which it sent them.
  if (isFromBalancer(event) && event.multiValueHeaders) {
    const lists = Object.entries(headers).map(([name, value]) => [name, [value]]);
    return { statusCode, multiValueHeaders: Object.fromEntries(lists), ...body };
  }
  return { statusCode, headers, ...body };
}
