import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { setImmediate } from "node:timers/promises";
import { getRequestListener } from "@hono/node-server";
import { answerClientError } from "./client-error.ts";

type Fetch = Parameters<typeof getRequestListener>[0];

export interface Listening {
  url: string;
  /** Takes no new requests, and resolves when those under way are over, also if their clients have gone. */
  close(): Promise<void>;
}

// Node's own 16 kB is too little for the queries that SPARQL clients send by GET.
const LONGEST_HEAD = 64 * 1024;
// Longer than the minute that load balancers keep a connection, so that they never reuse one that we are closing.
const KEEP_ALIVE = 65_000;
// Node looks this often whether a write has moved on, so a client that stops is let go within twice the time.
const STALL = 28_000;

export async function listen(fetch: Fetch, { port, host }: { port: number; host: string }): Promise<Listening> {
  const mayWrite = new Set<Promise<void>>();
  const answer = getRequestListener(inBatches(fetch));
  const server = createServer({ maxHeaderSize: LONGEST_HEAD, keepAliveTimeout: KEEP_ALIVE }, (request, response) => {
    response.setTimeout(STALL, () => dropIfStalled(request, response));
    const answering = answer(request, response);
    if (request.method === "GET") return;
    mayWrite.add(answering);
    void answering.finally(() => mayWrite.delete(answering));
  });
  server.on("clientError", answerClientError);
  await once(server.listen({ port, host, backlog: 4096 }), "listening");

  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      server.prependListener("request", (_request, response) => response.setHeader("connection", "close"));
      const sweep = setInterval(() => server.closeIdleConnections(), 50);
      await once(server.close(), "close");
      clearInterval(sweep);
      await Promise.allSettled(mayWrite);
    },
  };
}

/** A quiet connection is the client's doing only while it owes us a body, or leaves an answer unread. */
function dropIfStalled({ complete, socket }: IncomingMessage, response: ServerResponse): void {
  // A reset, because after a plain close the system would go on holding what is unsent.
  if (!complete || response.writableLength > 0) socket.resetAndDestroy();
}

/**
 * Takes requests, and sends answers, together with the others of the same turn of the event loop. A write that has to
 * wake its reader costs more than all the rest of a cache hit, and of writes that follow each other only the first does.
 */
function inBatches(fetch: Fetch): Fetch {
  let ending: Promise<void> | undefined;
  const endOfTurn = (): Promise<void> => {
    ending ??= setImmediate().then(() => {
      ending = undefined;
    });
    return ending;
  };
  return async (request, bindings) => {
    await endOfTurn();
    const response = await fetch(request, bindings);
    await endOfTurn();
    return response;
  };
}
