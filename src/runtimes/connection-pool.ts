// Kept-alive HTTP connections, for Node and Lambda.
import { Agent, type Dispatcher } from "undici";

export interface PoolOptions {
  /** Where the proxy's settings are. Default: `process.env`. */
  env?: NodeJS.ProcessEnv;
  /** How long connections may idle, by the date: the timers that close them stand still in a frozen instance. */
  longestIdle?: number;
}

type Request = Dispatcher.RequestOptions & { origin: string };

interface Connections {
  dispatcher: Promise<Dispatcher>;
  usedAt: number;
}

const RESET = /^(?:ECONNRESET|EPIPE|UND_ERR_SOCKET)$/;

/** Gives a function that makes one request. It has no timeout: each caller brings its own signal. */
export function connectionPool(options: PoolOptions = {}): (request: Request) => Promise<Dispatcher.ResponseData> {
  const { env = process.env, longestIdle } = options;
  const byOrigin = new Map<string, Connections>();

  async function open(): Promise<Dispatcher> {
    const settings = { keepAliveTimeout: longestIdle };
    if (env.NODE_USE_ENV_PROXY !== "1") return new Agent(settings);
    return (await import("./proxy.ts")).proxyAgent(env, settings);
  }

  /** Requests that are under way finish first. */
  function retire(origin: string, connections: Connections): void {
    if (byOrigin.get(origin) !== connections) return;
    byOrigin.delete(origin);
    connections.dispatcher.then((dispatcher) => dispatcher.close()).catch(() => {});
  }

  return async (request) => {
    const { origin } = request;
    const last = byOrigin.get(origin);
    if (last && longestIdle && Date.now() - last.usedAt > longestIdle) retire(origin, last);
    const connections = byOrigin.get(origin) ?? { dispatcher: open(), usedAt: Date.now() };
    byOrigin.set(origin, connections);
    connections.usedAt = Date.now();
    try {
      return await (await connections.dispatcher).request({ ...request, headersTimeout: 0, bodyTimeout: 0 });
    } catch (error) {
      // What cut this connection, such as a freeze or a restart, cut the idle ones too. Each would cost a further try.
      if (RESET.test((error as NodeJS.ErrnoException).code ?? "")) retire(origin, connections);
      throw error;
    }
  };
}
