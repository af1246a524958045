import type { Plugin } from "esbuild";

const POOL = /runtimes[\\/]connection-pool\.[jt]s$/;

const AGENT_ALONE = `
  import request from "undici/lib/api/api-request.js";
  import Agent from "undici/lib/dispatcher/agent.js";
  Agent.prototype.request = request;
  export { Agent };
`;

/**
 * Gives the connection pool undici's `Agent` alone. Its index cannot be pruned, and loads mocks, caches, WebSocket and a second
 * `fetch`, which would be a tenth of a cold start.
 */
export const leanUndici: Plugin = {
  name: "lean-undici",
  setup({ onResolve, onLoad }): void {
    onResolve({ filter: /^undici$/ }, ({ importer, resolveDir }) =>
      POOL.test(importer) ? { path: "agent", namespace: "lean-undici", pluginData: resolveDir } : undefined,
    );
    onLoad({ filter: /^agent$/, namespace: "lean-undici" }, ({ pluginData }) => ({
      contents: AGENT_ALONE,
      resolveDir: pluginData,
    }));
  },
};
