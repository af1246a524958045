import { once } from "node:events";
import { Worker } from "node:worker_threads";

/**
 * Comunica's own HTTP endpoint on loopback, over a store in memory. `graphs` maps IRIs to Turtle. `select` and `update`
 * go straight to it. It runs in a thread, so that a query which makes it throw or spin takes no test down, and `stop`
 * always ends it.
 */
export async function startComunica({ graphs = {} } = {}) {
  const worker = new Worker(new URL("./comunica-worker.ts", import.meta.url), { workerData: graphs, execArgv: [] });
  const [url] = await once(worker, "message");
  // After a crash its port refuses connections, as that of any other store does.
  worker.on("error", () => {});

  async function post(type, body, accept) {
    const response = await fetch(url, { method: "POST", headers: { "content-type": type, accept }, body });
    if (!response.ok) throw new Error(await response.text());
    return response.text();
  }

  return {
    url,
    stop: () => worker.terminate(),
    select: async (query) =>
      JSON.parse(await post("application/sparql-query", query, "application/sparql-results+json")).results.bindings,
    update: (update) => post("application/sparql-update", update, "*/*"),
  };
}
