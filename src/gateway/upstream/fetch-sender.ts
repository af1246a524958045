import type { Sender } from "../../model/platform.ts";

/** Anything that answers a web request: `fetch`, or an upstream that lives in the same process. */
export type Handler = (request: Request) => Response | Promise<Response>;

type Reader = ReadableStreamDefaultReader<Uint8Array> | undefined;

export function fetchSender(fetch: Handler): Sender {
  return async ({ url, ...init }) => {
    const response = await fetch(new Request(url, { ...init, redirect: "manual" }));
    const reader = response.body?.getReader();
    return {
      status: response.status,
      header: (name) => response.headers.get(name) ?? undefined,
      body: chunksOf(reader, init.signal),
      discard: () => discard(reader),
    };
  };
}

async function* chunksOf(reader: Reader, signal: AbortSignal): AsyncIterable<Uint8Array> {
  try {
    for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
      signal.throwIfAborted();
      yield next.value;
    }
  } finally {
    discard(reader);
  }
}

function discard(reader: Reader): void {
  reader?.cancel().catch(() => {});
}
