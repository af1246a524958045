import { AsyncLocalStorage } from "node:async_hooks";
import type { Context } from "aws-lambda";
import { within } from "../../gateway/resilience/timers.ts";

/** Enough for any cache write, and short of the ten seconds that a webhook's sender waits. */
const LONGEST_DELAY = 5000;

const current = new AsyncLocalStorage<{ context: Context; deferred: Promise<unknown>[] }>();

/** Runs `handle`, then waits for what it deferred, since Lambda freezes the instance once it has answered. */
export async function invocation<T>(context: Context, handle: () => Promise<T>): Promise<T> {
  const deferred: Promise<unknown>[] = [];
  try {
    return await current.run({ context, deferred }, handle);
  } finally {
    // What takes longer goes on if the instance is thawed again.
    if (deferred.length > 0) await within(LONGEST_DELAY, finish(deferred)).catch(() => {});
  }
}

export function defer(work: Promise<unknown>): void {
  current.getStore()?.deferred.push(work);
}

/** With the alias or version by which this invocation came. */
export function ownArn(): string | undefined {
  return current.getStore()?.context.invokedFunctionArn;
}

async function finish(deferred: Promise<unknown>[]): Promise<void> {
  // Deferred work may defer more.
  while (deferred.length > 0) await Promise.all(deferred.splice(0));
}
