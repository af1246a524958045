import { weightOfJson, weightOfText } from "../../memory/weights.ts";
import type { Bytes } from "../../model/plan.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import type { Services } from "../execution/services.ts";
import type { Receive } from "../hooks/receive.ts";
import { decodeText, FORM, mediaTypeOf, parseJson, readBytes } from "../http/body.ts";
import { baseOf, type Handler, json, type RequestContext } from "../http/context.ts";
import { parsePairs, single } from "../http/pairs.ts";

export function hook(services: Services): Handler {
  const { hooks, limits } = services.manifest;
  const opened = new Map<string, Receive>();

  return async (context) => {
    const { hono, request, line } = context;
    const name = hono.req.param("name") ?? "";
    const target = hooks.find((one) => one.name === name);
    if (!target) throw new Problem("not-found", `There is no hook "${excerpt(name)}".`);
    line.hook = name;

    const { receiving } = await import("../hooks/receive.ts");
    const receive = opened.get(name) ?? receiving(target, services);
    opened.set(name, receive);
    const actions = await receive({
      id: String(line.id),
      headers: request.headers,
      base: baseOf(context),
      readBody: () => readBytes(context, limits.bodySize),
      payloadOf: (body) => payloadOf(context, body),
    });
    return json({ actions });
  };
}

/** JSON, which GitHub may send as the `payload` of a form. curl labels any body a form. */
function payloadOf({ request, memory }: RequestContext, body: Bytes): unknown {
  const text = decodeText(body);
  const isForm = mediaTypeOf(request) === FORM && !/^\s*[{[]/.test(text);
  const payload = isForm ? (single(parsePairs(text), "payload") ?? "") : text;
  memory.add(weightOfText(text) + weightOfJson(payload));
  return parseJson(payload);
}
