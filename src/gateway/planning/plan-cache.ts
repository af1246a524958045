import { LRUCache } from "lru-cache";
import type { Lease } from "../../memory/budget.ts";
import { sha256Hex } from "../../model/encoding.ts";
import type { Plan } from "../../model/plan.ts";
import type { Identity } from "../callers/identity.ts";

const PLANS_KEPT = 4_000_000; // characters
/** V8 hashes a string of over 16,383 characters by its length alone, so look-ups of longer keys could be made slow. */
const LONGEST_KEY = 16_000;
/** The heap that a character of a request takes while it is planned, at worst: a token for every two or three. */
const WHILE_PLANNED = 60;
/** The same for a character of a statement until it is answered: as it is, and as it is sent. */
const WHILE_SENT = 4;

interface Asker {
  identity: Identity;
  request: Request;
  memory: Lease;
}

/** The plans of recent reads, so that a request that comes again is neither parsed nor checked again. */
export class PlanCache {
  readonly #plans = new LRUCache<string, Plan>({ maxSize: PLANS_KEPT });

  /**
   * `build` may depend on the caller's grants, the method, the URL, `Accept`, `Content-Type` and the body. Whatever else
   * it depends on must be in `particulars`, which is one line.
   */
  async of(
    { identity, request, memory }: Asker,
    body: string | undefined,
    build: () => Plan | Promise<Plan>,
    particulars = "",
  ): Promise<Plan> {
    const head = `${identity.name}\n${particulars}\n${request.url}\n${request.headers.get("accept")}`;
    const whole = body === undefined ? head : `${head}\n${request.headers.get("content-type")}\n${body}`;
    const key = whole.length > LONGEST_KEY ? await sha256Hex(whole) : whole;
    const known = this.#plans.get(key);
    const plan = known ?? (await (key === whole ? build() : withRoom(whole, build, memory)));
    memory.add(WHILE_SENT * plan.statement.text.length);
    if (known) return known;
    if (plan.statement.form !== "update") this.#plans.set(key, plan, { size: sizeOf(plan, whole) });
    return plan;
  }
}

/** Few texts are as bad as the worst, so one that might not fit is let in when it has the memory to itself. */
async function withRoom(request: string, build: () => Plan | Promise<Plan>, memory: Lease): Promise<Plan> {
  const weight = Math.min(WHILE_PLANNED * request.length, 0.95 * memory.room);
  await memory.reserve(weight);
  await memory.pause();
  try {
    return await build();
  } finally {
    memory.add(-weight);
  }
}

/** The request counts in full, even under a hashed key: in V8, a piece of a string keeps all of it alive. */
function sizeOf({ statement, lookups, output }: Plan, request: string): number {
  const links = 2 * (output.page?.next.length ?? 0);
  const texts = statement.text.length + (lookups ? JSON.stringify(lookups).length : 0);
  return request.length + texts + links + 100 * statement.graphs.length + 1000;
}
