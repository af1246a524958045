// Kept-alive HTTP connections, for Node and Lambda.
import type { ClientSettings, HttpClient } from "./client.ts";

export interface PoolOptions {
  /** The client for connections that pass no proxy. */
  direct(settings: ClientSettings): HttpClient;
  /** Where the proxy's settings are. Default: `process.env`. */
  env?: NodeJS.ProcessEnv;
  /** How long connections may idle, by the date: the timers that close them stand still in a frozen instance. */
  longestIdle?: number;
}

interface Connections {
  client: Promise<HttpClient>;
  usedAt: number;
}

const RESET = /^(?:ECONNRESET|EPIPE|UND_ERR_SOCKET)$/;

export function connectionPool({ direct, env = process.env, longestIdle }: PoolOptions): HttpClient["request"] {
  const byOrigin = new Map<string, Connections>();

  async function open(): Promise<HttpClient> {
    const settings = { keepAliveTimeout: longestIdle };
    if (env.NODE_USE_ENV_PROXY !== "1") return direct(settings);
    return (await import("./proxy.ts")).proxyClient(env, settings);
  }

  function retire(origin: string, connections: Connections): void {
    if (byOrigin.get(origin) !== connections) return;
    byOrigin.delete(origin);
    connections.client.then((client) => client.close()).catch(() => {});
  }

  return async (request) => {
    const { origin } = request;
    const last = byOrigin.get(origin);
    if (last && longestIdle && Date.now() - last.usedAt > longestIdle) retire(origin, last);
    const connections = byOrigin.get(origin) ?? { client: open(), usedAt: Date.now() };
    byOrigin.set(origin, connections);
    connections.usedAt = Date.now();
    try {
      return await (await connections.client).request(request);
    } catch (error) {
      // What cut this connection, such as a freeze or a restart, cut the idle ones too. Each would cost a further try.
      if (RESET.test((error as NodeJS.ErrnoException).code ?? "")) retire(origin, connections);
      throw error;
    }
  };
}
