import type { ClientRequest, Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import { Unsent } from "../../model/platform.ts";
import type { ClientSettings, HttpClient, HttpRequest, HttpResponse } from "./client.ts";

// An `import` reads each export, and with `WebSocket` that would load all of Node's `fetch`.
const http = process.getBuiltinModule("node:http");

const CONNECT_TIMEOUT = 10_000;

/** Node's own client, for a process that makes few calls at a time: loading undici would be a sixth of a cold start. */
export function nodeClient(settings: ClientSettings): HttpClient {
  return new NodeClient(settings);
}

class NodeClient implements HttpClient {
  readonly #plain: HttpAgent;
  readonly #secure: HttpsAgent;

  constructor({ keepAliveTimeout }: ClientSettings) {
    // Node closes a socket at this timeout only while it is idle.
    const settings = { keepAlive: true, timeout: keepAliveTimeout };
    this.#plain = new http.Agent(settings);
    this.#secure = new HttpsAgent(settings);
  }

  request({ origin, path, method, headers, body, signal }: HttpRequest): Promise<HttpResponse> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const isSecure = origin.startsWith("https:");
      const outgoing = http.request(origin, { path, method, headers, agent: isSecure ? this.#secure : this.#plain });
      limitConnecting(outgoing, isSecure ? "secureConnect" : "connect");

      // Node's own `signal` option hides the reason, and reports a reset to whoever reads the body.
      let open: { destroy(reason: Error): void } = outgoing;
      const abort = (): void => open.destroy(signal.reason);
      signal.addEventListener("abort", abort);
      outgoing.on("error", reject).on("close", () => {
        signal.removeEventListener("abort", abort);
        reject(new Error("The connection closed without an answer."));
      });
      outgoing.on("response", (incoming) => {
        // Whoever reads the body hears of its errors.
        open = incoming.on("error", () => {});
        const status = incoming.statusCode as number;
        resolve({ status, headers: incoming.headers, body: incoming, discard: () => incoming.destroy() });
      });

      const bytes = typeof body === "string" ? Buffer.from(body) : body;
      // Node gives the body of a DELETE no length.
      if (bytes?.length) outgoing.setHeader("content-length", bytes.length);
      outgoing.end(bytes);
    });
  }

  async close(): Promise<void> {
    for (const agent of [this.#plain, this.#secure]) {
      agent.maxFreeSockets = 0;
      for (const socket of Object.values(agent.freeSockets).flat()) socket?.destroy();
    }
  }
}

/** A call that never connected is known not to have been applied, which one that ran into its deadline is not. */
function limitConnecting(outgoing: ClientRequest, connected: string): void {
  if (outgoing.reusedSocket) return;
  const timer = setTimeout(() => outgoing.destroy(new Unsent("connecting timed out")), CONNECT_TIMEOUT);
  const stop = (): void => clearTimeout(timer);
  outgoing.on("close", stop).on("socket", (socket) => socket.once(connected, stop));
}
