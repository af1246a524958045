// The course of a delivery to a hook: verify it, plan its actions, and do them.
import type { Hook } from "../../model/manifest.ts";
import type { Bytes } from "../../model/plan.ts";
import type { Services } from "../execution/services.ts";
import { deliver } from "./deliver.ts";
import { notification } from "./notify.ts";
import { datasetOf, stepsOf } from "./steps.ts";
import { verifierFor } from "./verify.ts";

interface HookRequest {
  id: string;
  headers: Headers;
  /** The path at which the gateway is mounted. */
  base: string;
  readBody(): Promise<Bytes>;
  payloadOf(body: Bytes): unknown;
}

export type Receive = (request: HookRequest) => ReturnType<typeof deliver>;

export function receiving({ name, verify: settings, actions }: Hook, services: Services): Receive {
  const verify = verifierFor(settings, services.platform);

  return async ({ id, headers, base, readBody, payloadOf }) => {
    const delivery = await verify(headers, readBody);
    if (delivery.isPing) return [];
    const event = notification({ hook: name, dataset: datasetOf(actions) }, Date.now());
    const steps = stepsOf(actions, { event, readPayload: () => payloadOf(delivery.body), bases: [base] }, services);
    const ids = { id: delivery.id && `${name} ${delivery.id}`, unsignedId: delivery.unsignedId };
    const delivering = deliver(steps, ids, services, { caller: `(hook ${name})`, member: "", id });
    // A sender that gives up waiting must not leave an action half recorded.
    services.platform.defer(delivering.catch(() => {}));
    return delivering;
  };
}
