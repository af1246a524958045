import type { Incoming } from "../../model/platform.ts";
import { type Code, excerpt, Problem, type ProblemExtras } from "../../model/problem.ts";

export interface FailureExtras extends ProblemExtras {
  /** What became of the request: it never left, the upstream said no, or nobody knows. */
  outcome: "unsent" | "refused" | "unknown";
  /** Whether the same request may well succeed later. */
  transient?: boolean;
  /** How long the upstream asked us to wait, in milliseconds. */
  retryAfter?: number;
  /** The detail without the upstream's words, which may quote a stored query. */
  forGuests?: string;
}

/** A problem in the exchange with an upstream. */
export class Failure extends Problem {
  readonly circumstances: FailureExtras;

  constructor(code: Code, detail: string, circumstances: FailureExtras) {
    super(code, detail, circumstances);
    this.circumstances = circumstances;
  }
}

/** What became of a write that ended in this error. Other problems arise before anything is sent. */
export function writeOutcomeOf(error: unknown): FailureExtras["outcome"] {
  if (error instanceof Failure) return error.circumstances.outcome;
  return error instanceof Problem ? "unsent" : "unknown";
}

/** The same error, for a write that may have been applied before it arose. */
export function inDoubt(error: unknown): unknown {
  if (!(error instanceof Problem)) return error;
  return new Failure(error.code, error.message, { ...error.extras, outcome: "unknown" });
}

/** The same error as a guest may see it. What it withholds goes to the log. */
export function shownToGuests(error: unknown): unknown {
  if (!(error instanceof Failure) || error.circumstances.forGuests === undefined) return error;
  return new Problem(error.code, error.circumstances.forGuests, { ...error.extras, reason: error.message });
}

/** The status that the upstream answered with, if that is what failed. */
export function upstreamStatusOf(error: unknown): number | undefined {
  const status = error instanceof Problem ? error.extras.members?.upstreamStatus : undefined;
  return typeof status === "number" ? status : undefined;
}

export function busy(detail: string, retryAfter: number | undefined, circumstances: FailureExtras): Failure {
  const headers = { "retry-after": String(Math.max(1, Math.ceil((retryAfter ?? 0) / 1000))) };
  return new Failure("upstream-busy", detail, { ...circumstances, retryAfter, headers });
}

/** Cloudflare's own statuses for a server that it could not connect to. It may stand before us, or before the upstream. */
const NEVER_CONNECTED = [521, 523, 525, 526, 530];
const CLOUDFLARE_TIMEOUT = 524;
const TRANSIENT = [408, 500, 502, 504, 520, 522, ...NEVER_CONNECTED];

const WORDS_READ = 16 * 1024;
const WORDS_SHOWN = 600;
const ENTITIES: Record<string, string> = {
  "&nbsp;": " ",
  "&quot;": '"',
  "&#39;": "'",
  "&lt;": "<",
  "&gt;": ">",
  "&amp;": "&",
};

/** What an answer that is not a success means for the caller. Reads or discards its body. */
export async function failureOf(response: Incoming, upstream: string, confidential: string[]): Promise<Failure> {
  const { status } = response;
  const answered = `The upstream "${upstream}" answered ${status}`;
  const facts = { outcome: outcomeOf(status), members: { upstreamStatus: status } };

  if (status === 401 || status === 403) {
    response.discard();
    const advice =
      status === 401 ? "it does not accept the gateway's credential" : "the gateway's credential may not do this";
    return new Failure("upstream-auth", `${answered}: ${advice}. \`laces-gateway check --live\` says more.`, facts);
  }
  if (status === 404 || status === 410) {
    response.discard();
    return new Failure("upstream-not-found", `${answered}: it has nothing at that path or version.`, facts);
  }
  if (status === 429 || status === 503) {
    response.discard();
    return busy(`${answered}: it is busy or out of service.`, retryAfterOf(response), { ...facts, transient: true });
  }
  if (status === CLOUDFLARE_TIMEOUT) {
    response.discard();
    return new Failure("upstream-timeout", `${answered}: it took too long. Ask less.`, { ...facts, transient: true });
  }
  const words = readable(await beginningOf(response.body), confidential);
  const withheld = `${answered}. The gateway's log has its words.`;
  if (facts.outcome !== "refused") {
    return new Failure("upstream-failed", withheld, { ...facts, transient: TRANSIENT.includes(status), reason: words });
  }
  if (!words) return new Failure("upstream-rejected", `${answered}.`, facts);
  return new Failure("upstream-rejected", `${answered}: ${words}`, { ...facts, forGuests: withheld });
}

/** A 5xx proves nothing: a store can fail after its commit, and a proxy can answer for a store that goes on working. */
function outcomeOf(status: number): FailureExtras["outcome"] {
  if (NEVER_CONNECTED.includes(status)) return "unsent";
  return status >= 400 && status < 500 && status !== 408 ? "refused" : "unknown";
}

/** RFC 9110 §10.2.3: seconds, or a date. */
function retryAfterOf(response: Incoming): number | undefined {
  const value = response.header("retry-after")?.trim() ?? "";
  const wait = /^\d{1,9}$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

async function beginningOf(body: Incoming["body"]): Promise<string> {
  const decoder = new TextDecoder();
  let text = "";
  try {
    for await (const chunk of body) {
      text += decoder.decode(chunk.subarray(0, WORDS_READ), { stream: true });
      if (text.length >= WORDS_READ) break;
    }
  } catch {
    // The status says enough.
  }
  return text;
}

/** An upstream's text as one short line, without markup, stack frames or anything confidential that it echoed. */
export function readable(text: string, confidential: string[]): string {
  const secrets = confidential.filter(Boolean).flatMap(spellings);
  const hide = (part: string): string => secrets.reduce((rest, secret) => rest.replaceAll(secret, "[hidden]"), part);
  let words = hide(text.replaceAll("\\/", "/"));
  // Again, since a secret may have been spelled with entities.
  if (/<(?:!doctype html|html|body)\b/i.test(words)) words = hide(textOfPage(words));
  const [beforeTrace = ""] = words.split(/(?:\n|\\n)(?:[ \t]|\\t)+at |Traceback \(most recent/, 1);
  return excerpt(beforeTrace.replace(/[\s\p{Cc}]+/gu, " ").trim(), WORDS_SHOWN);
}

function textOfPage(html: string): string {
  return html
    .replace(/<br\s*\/?>/gi, "\n")
    .replace(/<(style|script)\b[\s\S]*?(?:<\/\1>|$)|<[^<>]*>/gi, " ")
    .replace(/&#?\w+;/g, (entity) => ENTITIES[entity] ?? entity);
}

/** The ways in which an error page may spell a text: as it is, in a URL, in JSON (Gson escapes `=`) or in HTML. */
function spellings(secret: string): string[] {
  const unpadded = secret.replace(/={1,2}$/, "") || secret;
  const html = unpadded.replaceAll("&", "&amp;").replaceAll("/", "&#47;");
  return [unpadded, encodeURIComponent(unpadded), JSON.stringify(unpadded).slice(1, -1), html];
}
