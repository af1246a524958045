import { engine, manifest } from "laces-gateway:project";
import type { Writable } from "node:stream";
import type { Context } from "aws-lambda";
import type { Hono } from "hono";
import { assemble, type Gateway } from "../../gateway/gateway.ts";
import type { Reply } from "../../gateway/http/context.ts";
import { problemReply } from "../../gateway/http/problem-reply.ts";
import { Problem } from "../../model/problem.ts";
import { type Answer, toAnswer } from "./answer.ts";
import { type HttpEvent, isFromRestApi, isHttpEvent, readEvent } from "./event.ts";
import { invocation } from "./invocation.ts";
import { replyOf } from "./plain-http.ts";
import { lambdaPlatform, type Mode, takeJob } from "./platform.ts";
import { streamAnswer } from "./stream.ts";

interface OtherEvent {
  /** What `schedule` sends. The job itself waits in the table, so that an event alone cannot say what to run. */
  job?: unknown;
  source?: unknown;
  "detail-type"?: unknown;
  /** When a tick was scheduled for. */
  time?: unknown;
}

type Event = HttpEvent | OtherEvent | null;

const gateways: Partial<Record<Mode, Gateway>> = {};
const mounted = new Map<string, Hono>();

/** For every source of requests. The answer is returned whole. */
export function handler(event: Event, context: Context): Promise<Answer | undefined> {
  if (!isHttpEvent(event)) return invocation(context, false, () => work(event, "buffered"));
  return invocation(context, true, async () => toAnswer(await answer(event, context, "buffered"), event));
}

/** For a Function URL in the mode `RESPONSE_STREAM`. Outside AWS's own runtime there is no such global. */
export const stream = globalThis.awslambda?.streamifyResponse?.((event: Event, output: Writable, context: Context) =>
  invocation(context, false, async () => {
    if (isHttpEvent(event)) await streamAnswer(await answer(event, context, "streamed"), output);
    else await work(event, "streamed").finally(() => output.end());
  }),
);

async function answer(event: HttpEvent, context: Context, mode: Mode): Promise<Reply> {
  try {
    const { request, base, clientAddress } = readEvent(event);
    return replyOf(await appAt(base, mode).fetch(request, { clientAddress, isFromRestApi: isFromRestApi(event) }));
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return problemReply(error, context.awsRequestId);
  }
}

async function work(event: OtherEvent | null, mode: Mode): Promise<undefined> {
  if (isTick(event)) return void (await gatewayFor(mode).tick(Date.parse(String(event?.time)) || Date.now()));
  if (typeof event?.job !== "string") {
    throw new Error(
      "This function takes events from a Function URL, an API Gateway proxy, a load balancer or a schedule.",
    );
  }
  const job = await takeJob(event.job, manifest);
  if (job) await gatewayFor(mode).work(job);
}

/** From an EventBridge rule, or from EventBridge Scheduler. */
function isTick(event: OtherEvent | null): boolean {
  const isEventBridge = event?.source === "aws.events" || event?.source === "aws.scheduler";
  return isEventBridge && event["detail-type"] === "Scheduled Event";
}

/** A function has one handler, so only one is ever made. */
function gatewayFor(mode: Mode): Gateway {
  gateways[mode] ??= assemble({ manifest, platform: { ...lambdaPlatform(manifest, mode), engine } });
  return gateways[mode];
}

/** Under a stage the gateway is mounted, so that the links in its answers hold the stage too. */
function appAt(base: string, mode: Mode): Hono {
  if (base === "") return gatewayFor(mode).app;
  const app = mounted.get(mode + base) ?? gatewayFor(mode).below(base);
  mounted.set(mode + base, app);
  return app;
}
