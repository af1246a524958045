import { weightOfJson, weightOfText } from "../../memory/weights.ts";
import type { Bytes } from "../../model/plan.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import type { Services } from "../execution/services.ts";
import { deliver } from "../hooks/deliver.ts";
import { notification } from "../hooks/notify.ts";
import { datasetOf, stepsOf } from "../hooks/steps.ts";
import { verifierFor } from "../hooks/verify.ts";
import { decodeText, FORM, mediaTypeOf, parseJson, readBytes } from "../http/body.ts";
import { baseOf, type Handler, json, type RequestContext } from "../http/context.ts";
import { parsePairs, single } from "../http/pairs.ts";

export function hook(services: Services): Handler {
  const { manifest, platform } = services;
  const hooks = new Map(manifest.hooks.map((one) => [one.name, { ...one, verify: verifierFor(one.verify, platform) }]));

  return async (context) => {
    const { hono, request, line } = context;
    const name = hono.req.param("name") ?? "";
    const target = hooks.get(name);
    if (!target) throw new Problem("not-found", `There is no hook "${excerpt(name)}".`);
    line.hook = name;

    const delivery = await target.verify(request.headers, () => readBytes(context, manifest.limits.bodySize));
    if (delivery.isPing) return json({ actions: [] });
    const event = notification({ hook: name, dataset: datasetOf(target.actions) }, Date.now());
    const readPayload = (): unknown => payloadOf(context, delivery.body);
    const steps = stepsOf(target.actions, { event, readPayload, base: baseOf(context) }, services);
    const ids = { id: delivery.id && `${name} ${delivery.id}`, unsignedId: delivery.unsignedId };
    const delivering = deliver(steps, ids, services, { caller: `(hook ${name})`, member: "", id: String(line.id) });
    // A sender that gives up waiting must not leave an action half recorded.
    platform.defer(delivering.catch(() => {}));
    return json({ actions: await delivering });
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
