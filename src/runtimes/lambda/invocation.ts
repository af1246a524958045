import { AsyncLocalStorage } from "node:async_hooks";
import type { Context } from "aws-lambda";
import { within } from "../../model/timers.ts";

/** Enough for any cache write, and short of the ten seconds that a webhook's sender waits. */
const LONGEST_DELAY = 5000;
/** For the handler to return in, since Lambda counts one that does not as failed and ends its instance. */
const LAST_MOMENT = 200;

const current = new AsyncLocalStorage<{ context: Context; callerWaits: boolean; deferred: Promise<unknown>[] }>();

/**
 * Runs `handle`, then waits for what it deferred, since Lambda freezes the instance once the handler returns.
 * That wait is short if the caller gets no answer until then.
 */
export async function invocation<T>(context: Context, callerWaits: boolean, handle: () => Promise<T>): Promise<T> {
  const deferred: Promise<unknown>[] = [];
  try {
    return await current.run({ context, callerWaits, deferred }, handle);
  } finally {
    const left = remainingTime(context) - LAST_MOMENT;
    const patience = Math.max(0, callerWaits ? Math.min(left, LONGEST_DELAY) : left);
    // What takes longer goes on if the instance is thawed again.
    if (deferred.length > 0) await within(patience, finish(deferred)).catch(() => {});
  }
}

export function defer(work: Promise<unknown>, options?: { dispensable: true }): void {
  const running = current.getStore();
  if (!(options?.dispensable && running?.callerWaits)) running?.deferred.push(work);
}

/** With the alias or version by which this invocation came. */
export function ownArn(): string | undefined {
  return current.getStore()?.context.invokedFunctionArn;
}

export function timeLeft(): number | undefined {
  const context = current.getStore()?.context;
  return context && remainingTime(context);
}

/** Some local emulators give a context without a clock. */
function remainingTime(context: Partial<Context>): number {
  return context.getRemainingTimeInMillis?.() ?? 15 * 60_000;
}

async function finish(deferred: Promise<unknown>[]): Promise<void> {
  // Deferred work may defer more.
  while (deferred.length > 0) await Promise.all(deferred.splice(0));
}
