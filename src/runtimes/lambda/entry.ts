import { engine, manifest } from "laces-gateway:project";
import type { Context } from "aws-lambda";
import type { Hono } from "hono";
import { assemble } from "../../gateway/gateway.ts";
import { Problem } from "../../model/problem.ts";
import { type Answer, refusal, toAnswer } from "./answer.ts";
import { type HttpEvent, readEvent } from "./event.ts";
import { invocation } from "./invocation.ts";
import { lambdaPlatform, takeJob } from "./platform.ts";

/** What `schedule` sends. The job itself waits in the table, so that an event alone cannot say what to run. */
interface JobEvent {
  job: string;
}

const gateway = assemble({ manifest, platform: { ...lambdaPlatform(manifest), engine } });
const mounted = new Map<string, Hono>([["", gateway.app]]);

export function handler(event: HttpEvent | JobEvent, context: Context): Promise<Answer | undefined> {
  return invocation(context, () => ("requestContext" in event ? answer(event, context) : work(event)));
}

async function answer(event: HttpEvent, context: Context): Promise<Answer> {
  try {
    const { request, base, clientAddress } = readEvent(event);
    const response = await appAt(base).fetch(request, { clientAddress });
    return await toAnswer(response, event);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return refusal(error, context.awsRequestId, event);
  }
}

async function work({ job: id }: JobEvent): Promise<undefined> {
  if (typeof id !== "string") {
    throw new Error("This function takes events from a Function URL, an API Gateway proxy or a load balancer.");
  }
  const job = await takeJob(id, manifest);
  if (job) await gateway.work(job);
}

/** Under a stage the gateway is mounted, so that the links in its answers hold the stage too. */
function appAt(base: string): Hono {
  const app = mounted.get(base) ?? gateway.below(base);
  mounted.set(base, app);
  return app;
}
