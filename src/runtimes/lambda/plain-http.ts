// Node loads `Request`, `Headers` and `Response` at their first use, with all of `fetch` behind them, which is a sixth
// of a cold start. An ordinary read needs so little of them that plain objects will do.
import type { Reply } from "../../gateway/http/context.ts";
import type { Pair } from "../../model/plan.ts";

const NAME = /^[\w-]+$/;
const VALUE = /^(?! )[ -~]*(?<! )$/;

/** A request without a body. Gives `undefined` if the real class might refuse, trim or join any of its headers. */
export function plainRequest(url: string, method: string, pairs: Pair[]): Request | undefined {
  const values = new Map(pairs.map(([name, value]) => [name.toLowerCase(), value]));
  const isPlain = values.size === pairs.length && pairs.every(([name, value]) => NAME.test(name) && VALUE.test(value));
  if (!isPlain || (method !== "GET" && method !== "OPTIONS")) return undefined;

  const headers = standIn<Headers>(
    { get: (name) => values.get(name.toLowerCase()) ?? null, has: (name) => values.has(name.toLowerCase()) },
    () => new Headers(pairs),
  );
  return standIn<Request>(
    { url: new URL(url).href, method, headers, signal: new AbortController().signal },
    () => new Request(url, { method, headers: pairs }),
  );
}

/** Has the `known` members itself, and makes the real thing for any other. */
function standIn<T extends object>(known: Partial<T>, make: () => T): T {
  let real: T | undefined;
  return new Proxy(known as T, {
    get(target, name): unknown {
      if (name in target) return Reflect.get(target, name);
      real ??= make();
      const member = Reflect.get(real, name);
      return typeof member === "function" ? member.bind(real) : member;
    },
  });
}

/** What the gateway's routes answer with in a Lambda bundle, in the place of `Response`. */
export class PlainResponse implements Reply {
  readonly status: number;
  readonly headers: Reply["headers"];
  readonly body: Reply["body"];

  constructor(body: Reply["body"], { status, headers }: Omit<Reply, "body">) {
    this.status = status;
    this.headers = headers;
    this.body = body;
  }
}

/** Hono makes a real `Response` of the answer to a HEAD. */
export function replyOf(response: Response | PlainResponse): Reply {
  if (response instanceof PlainResponse) return response;
  return { status: response.status, headers: Object.fromEntries(response.headers), body: response.body };
}

/** A reply holds text, bytes or a stream of them. */
export async function* chunksOf({ body }: Reply): AsyncIterable<Uint8Array> {
  if (typeof body === "string") yield Buffer.from(body);
  else if (body instanceof Uint8Array) yield body;
  else if (body) yield* body as ReadableStream<Uint8Array>;
}
