import { STATUS } from "../../model/problem.ts";
import { content, INTEGER, type Node, object, oneOf, schemaRef, TEXT } from "./parts.ts";

const MEANINGS = {
  400: "The request is faulty, or the upstream rejected it",
  401: "A credential is needed, or the one given is wrong",
  403: "The caller's role is too low, or the dataset does not allow this",
  404: "There is no such thing, or the caller has no grant on it",
  406: "No acceptable format exists",
  409: "The request does not fit the data as it is",
  413: "The request is over a limit",
  415: "The body's media type is not taken here",
  429: "The caller is over its rate limit",
  500: "The gateway has a fault; its log has the request id",
  502: "The upstream failed, or its answer cannot be used",
  503: "The gateway's memory, the upstream, a secret or the shared store is not available now",
  504: "The upstream took too long",
};

type Status = keyof typeof MEANINGS;

/** What any call that is authorised may meet. */
export const REFUSALS: Status[] = [401, 403, 404, 429];

/** What a call that goes on to an upstream may meet. */
export const FAILURES: Status[] = [400, ...REFUSALS, 406, 413, 415, 500, 502, 503, 504];

export const PROBLEM: Node = {
  description: "An error (RFC 9457). Program against `code`; `detail` says what to do.",
  ...object(
    { type: TEXT, title: TEXT, status: INTEGER, code: oneOf(...Object.keys(STATUS)), detail: TEXT, requestId: TEXT },
    { parameter: TEXT, line: INTEGER, column: INTEGER },
  ),
};

export const PROBLEM_RESPONSES: Record<string, Node> = Object.fromEntries(
  Object.entries(MEANINGS).map(([status, meaning]) => {
    const codes = Object.entries(STATUS).filter(([, own]) => own === Number(status));
    const description = `${meaning}: ${codes.map(([code]) => `\`${code}\``).join(", ")}.`;
    return [`Problem${status}`, { description, content: content(schemaRef("Problem"), "application/problem+json") }];
  }),
);

export function problems(statuses: Status[]): Node {
  return Object.fromEntries(statuses.map((status) => [status, { $ref: `#/components/responses/Problem${status}` }]));
}
