import { networkOf } from "../callers/rate-limits.ts";
import type { Requester } from "../upstream/demand.ts";
import type { CallerContext } from "./context.ts";

/** A request, as an upstream's queue and breakers know it. A hit never asks for the parts that take work. */
class CallersRequest implements Requester {
  readonly #context: CallerContext;

  constructor(context: CallerContext) {
    this.#context = context;
  }

  get caller(): string {
    return this.#context.identity.name;
  }

  get member(): string {
    const { identity, services, request, hono } = this.#context;
    if (!identity.anonymous) return identity.subject ?? "";
    return networkOf(services.platform.clientAddress(request, hono.env) ?? "");
  }

  get id(): string {
    return String(this.line.id);
  }

  get line(): CallerContext["line"] {
    return this.#context.line;
  }

  get signal(): AbortSignal {
    return this.#context.request.signal;
  }
}

export function requesterOf(context: CallerContext): Requester {
  return new CallersRequest(context);
}
