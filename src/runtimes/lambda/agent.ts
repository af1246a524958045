// What the connection pool uses of undici's `Agent`, on Node's own HTTP client. A Lambda bundle has this in its place: an
// instance serves one request at a time, so undici gains it nothing, and would be a sixth of its cold start.
import type { ClientRequest, Agent as HttpAgent, IncomingHttpHeaders } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import type { Readable } from "node:stream";
import { Unsent } from "../../model/platform.ts";

// An `import` reads each export, and with `WebSocket` that would load all of Node's `fetch`.
const http = process.getBuiltinModule("node:http");

const CONNECT_TIMEOUT = 10_000;

interface Request {
  origin: string;
  path: string;
  method: string;
  headers: Record<string, string>;
  body?: string | Uint8Array;
  signal: AbortSignal;
}

interface Response {
  statusCode?: number;
  headers: IncomingHttpHeaders;
  body: Readable;
}

export class Agent {
  readonly #plain: HttpAgent;
  readonly #secure: HttpsAgent;

  constructor({ keepAliveTimeout }: { keepAliveTimeout?: number }) {
    // Node closes a socket at this timeout only while it is idle.
    const settings = { keepAlive: true, timeout: keepAliveTimeout };
    this.#plain = new http.Agent(settings);
    this.#secure = new HttpsAgent(settings);
  }

  request({ origin, path, method, headers, body, signal }: Request): Promise<Response> {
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
        open = incoming;
        resolve({ statusCode: incoming.statusCode, headers: incoming.headers, body: incoming });
      });

      const bytes = typeof body === "string" ? Buffer.from(body) : body;
      // Node gives the body of a DELETE no length.
      if (bytes?.length) outgoing.setHeader("content-length", bytes.length);
      outgoing.end(bytes);
    });
  }

  /** Requests that are under way finish first. */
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
