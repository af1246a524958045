import { startServer } from "./server.ts";

/** A recording server around `handler(request, target)`. Each record also gets the `status` of its answer. */
export async function startHandlerServer(handler) {
  const server = await startServer(async (record, response) => {
    const { method, url, headers, bytes } = record;
    const left = new AbortController();
    const body = bytes.length > 0 ? bytes : undefined;
    const request = new Request(server.url + url, { method, headers, body, signal: left.signal });
    response.on("close", () => left.abort(request));
    const answer = await handler(request, url).catch((error) => new Response(String(error), { status: 500 }));
    record.status = answer.status;
    response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(Buffer.from(await answer.arrayBuffer()));
  });
  return server;
}
