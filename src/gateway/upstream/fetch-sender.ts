import type { Sender } from "../../model/platform.ts";

/** Anything that answers a web request: `fetch`, or an upstream that lives in the same process. */
export type Handler = (request: Request) => Response | Promise<Response>;

export function fetchSender(fetch: Handler): Sender {
  return async ({ url, ...init }) => {
    const response = await fetch(new Request(url, { ...init, redirect: "manual" }));
    const reader = response.body?.getReader();
    const discard = (): void => {
      reader?.cancel().catch(() => {});
    };
    async function* chunks(): AsyncIterable<Uint8Array> {
      try {
        for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
          init.signal.throwIfAborted();
          yield next.value;
        }
      } finally {
        discard();
      }
    }
    return {
      status: response.status,
      header: (name) => response.headers.get(name) ?? undefined,
      body: chunks(),
      discard,
    };
  };
}
