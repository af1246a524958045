// What happens before and after the handler of every route.
import type { Context } from "hono";
import type { LogLine } from "../../model/platform.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import type { Services } from "../execution/services.ts";
import { causeOf, millisecondsSince, timestamp } from "../telemetry/log.ts";
import { shownToGuests } from "../upstream/failure.ts";
import type { Handler, Reply, RequestContext } from "./context.ts";
import { addCors, options } from "./cors.ts";
import { problemReply } from "./problem-reply.ts";

export type Route = [methods: string[], handle: Handler];

const VARY = "Authorization, X-API-Key, Origin, Accept, Accept-Encoding";

/** What every request goes through: an id, its handler, a problem if that throws, CORS, and a line in the log. */
export function serve([methods, handle]: Route, services: Services): (hono: Context) => Promise<Response> {
  const vary = [VARY, ...services.callers.tokenHeaders].join(", ");
  const logsAll = services.manifest.log.requests === "all";
  return async (hono) => {
    const began = performance.now();
    services.counts.requests++;
    const request = hono.req.raw;
    const id = crypto.randomUUID();
    // The query string stays out of the log: it holds users' text.
    const line: LogLine = { time: timestamp(), id, method: request.method, path: excerpt(hono.req.path, 300) };
    const method = request.method === "HEAD" ? "GET" : request.method;
    const memory = services.budget.lease("request");
    const context: RequestContext = { hono, request, method, services, line, memory, identity: undefined };

    let reply: Reply;
    try {
      if (method !== "OPTIONS") allowOnly(methods, method);
      reply = method === "OPTIONS" ? options(request, methods) : await handle(context);
    } catch (thrown) {
      const error = context.role === "guest" ? shownToGuests(thrown) : thrown;
      Object.assign(line, causeOf(error));
      reply = problemReply(error, id, request.headers);
    } finally {
      memory.close();
    }

    const { status, headers, body } = reply;
    line.status = status;
    line.ms = millisecondsSince(began);
    headers.vary = headers.vary ? `${vary}, ${headers.vary}` : vary;
    headers["x-request-id"] = id;
    headers["x-content-type-options"] = "nosniff";
    headers["server-timing"] = serverTiming(line);
    addCors(headers, request, originsFor(context, status));
    if (logsAll || status >= 400) services.platform.log(line);
    return new Response(body, { status, headers });
  };
}

/** A page whose user has yet to sign in must be able to read that, whichever caller lists its origin. */
function originsFor({ identity, services }: RequestContext, status: number): Set<string> {
  const lacksCredential = !identity || (identity.anonymous && (status === 401 || status === 403));
  return lacksCredential ? services.callers.origins : identity.origins;
}

export function allowOnly(methods: string[], method: string, advice = `Use ${methods.join(" or ")}.`): void {
  if (methods.includes(method)) return;
  throw new Problem("method-not-allowed", `${excerpt(method)} is not allowed here. ${advice}`, {
    headers: { allow: methods.join(", ") },
  });
}

function serverTiming({ ms, upstreamMs }: LogLine): string {
  return upstreamMs === undefined ? `total;dur=${ms}` : `upstream;dur=${upstreamMs}, total;dur=${ms}`;
}
