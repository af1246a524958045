import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";

/**
 * A loopback server that records what it gets. `respond(request, response)` answers, and may be replaced at any time.
 * A request is `{ method, url, headers, bytes, body }`, with the URL as it was sent.
 */
export async function startServer(respond) {
  const used = new Set();
  const dropped = new WeakSet();
  const server = createServer(async (incoming, response) => {
    const { socket } = incoming;
    if (dropped.has(socket)) return socket.resetAndDestroy();
    if (!used.has(socket)) used.add(socket.once("close", () => used.delete(socket)));
    const bytes = await buffer(incoming).catch(() => undefined);
    if (!bytes) return;
    const request = { method: incoming.method, url: incoming.url, headers: incoming.headers, bytes, body: `${bytes}` };
    handle.requests.push(request);
    await handle.respond(request, response);
  });
  const listen = (port) => once(server.listen(port, "127.0.0.1"), "listening");
  await listen(0);
  const { port } = server.address();
  const handle = {
    url: `http://127.0.0.1:${port}`,
    requests: [],
    respond,
    /** Refuses connections from now on. */
    stop: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
    /** Forgets the open connections as a network does: each shows it only by a reset at its next use. Counts them. */
    dropConnections() {
      for (const socket of used) dropped.add(socket);
      return used.size;
    },
    /** Listens again, on the same port. */
    resume: () => listen(port),
  };
  return handle;
}

/** A W3C JSON result with one column, `x`, of plain literals. */
export function table(...values) {
  const bindings = values.map((value) => ({ x: { type: "literal", value: String(value) } }));
  return JSON.stringify({ head: { vars: ["x"] }, results: { bindings } });
}

export function reply(response, body, { status = 200, type = "application/sparql-results+json", headers } = {}) {
  response.writeHead(status, { "content-type": type, ...headers }).end(body);
}
