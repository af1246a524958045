import { isHit } from "../cache/served.ts";
import { answer, update } from "../execution/execute.ts";
import type { Plan } from "../../model/plan.ts";
import { resultReply } from "./result-reply.ts";
import { millisecondsSince } from "./lifecycle.ts";
import { noContent, type Reply, type Visit } from "./context.ts";

/** Runs a plan that the caller is allowed, and answers with what came of it. */
export async function carryOut(plan: Plan, { request, services, line }: Visit): Promise<Reply> {
  line.upstream = plan.upstream;
  line.query = plan.query;
  const began = performance.now();
  let fromCache = false;
  try {
    if (plan.statement.form === "update") return await update(plan, services).then(noContent);
    const served = await answer(plan, services);
    fromCache = isHit(served);
    line.cache = served.collapsed && !fromCache ? "collapsed" : served.outcome;
    return resultReply(served, plan, request.headers);
  } finally {
    if (!fromCache) line.upstreamMs = millisecondsSince(began);
  }
}
