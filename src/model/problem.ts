/** Every error code, with its HTTP status. Callers program against these: add to them, never change them. */
export const STATUS = {
  "bad-request": 400,
  "bad-query": 400,
  "bad-parameter": 400,
  "upstream-rejected": 400,
  unauthenticated: 401,
  forbidden: 403,
  "graph-not-allowed": 403,
  "service-not-allowed": 403,
  "not-found": 404,
  "method-not-allowed": 405,
  "not-acceptable": 406,
  conflict: 409,
  "not-unique": 409,
  "too-large": 413,
  "unsupported-media-type": 415,
  "rate-limited": 429,
  // As in nginx's log. Nobody is there to read this answer.
  cancelled: 499,
  internal: 500,
  "upstream-auth": 502,
  "upstream-not-found": 502,
  "upstream-failed": 502,
  "upstream-invalid": 502,
  "upstream-incomplete": 502,
  "result-too-large": 502,
  "upstream-busy": 503,
  "gateway-busy": 503,
  "secret-unavailable": 503,
  "store-unavailable": 503,
  "upstream-timeout": 504,
} as const;

export type Code = keyof typeof STATUS;

export interface ProblemExtras {
  /** Further members of the problem's body, such as `line` or `parameter`. */
  members?: Record<string, string | number | boolean>;
  headers?: Record<string, string>;
  /** Why it happened, in words that are for the log and not for the caller. Never a secret. */
  reason?: string;
}

/** The one error type (RFC 9457). Its message is the `detail`: it says what happened and what to do. */
export class Problem extends Error {
  readonly code: Code;
  readonly extras: ProblemExtras;

  constructor(code: Code, detail: string, extras: ProblemExtras = {}) {
    super(detail);
    this.code = code;
    this.extras = extras;
  }

  get status(): number {
    return STATUS[this.code];
  }
}

export function badParameter(parameter: string, detail: string): Problem {
  return new Problem("bad-parameter", detail, { members: { parameter } });
}

/** Someone's text, cut to a length that fits a message. */
export function excerpt(text: string, length = 120): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
