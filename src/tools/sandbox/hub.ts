import type { Http2Bindings, HttpBindings } from "@hono/node-server";
import { refusal } from "../../gateway/engine/protocol.ts";
import { Problem } from "../../model/problem.ts";
import { type AccessRules, identify, percentDecode } from "./access.ts";
import type { HubContext } from "./graphs.ts";
import type { Publications } from "./publications.ts";
import { answerRest } from "./rest.ts";
import { answerSparql } from "./sparql.ts";

export type Hub = (request: Request, node: HttpBindings | Http2Bindings) => Promise<Response>;

/** A stand-in for Laces. It reads `rules` at each request, so tokens can come and go. */
export function createHub(publications: Publications, rules: AccessRules, loading?: HubContext["loading"]): Hub {
  async function answer(request: Request, target: string): Promise<Response> {
    const account = identify(request.headers.get("authorization"), target, rules);
    const context = { publications, account, loading };
    const path = percentDecode(new URL(request.url).pathname).slice(1);

    if (/^api\/v\d\//.test(path)) return answerRest(request, path, context);
    if (path.endsWith("/sparql")) return answerSparql(request, path.slice(0, -"/sparql".length), context);
    throw new Problem("not-found", "This sandbox serves /GROUP/REPOSITORY/PUBLICATION/sparql and /api/v4.");
  }

  // A signature covers the URL as it was sent, and `request.url` has been normalised.
  return (request, { incoming }) => answer(request, incoming.url ?? "").catch(refusal);
}
