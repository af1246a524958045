import { gist, openGateway, testServer } from "../support/library.ts";

/** One dataset, `d`, on a server that numbers its answers. `read(n)` asks the n-th of any number of queries. */
export async function start({ cache, datasets, limits, platform, respond, server: given, ...settings } = {}) {
  const server = given ?? (await testServer(respond));
  const all = { d: { upstream: "store", cache }, ...datasets };
  const grants = Object.fromEntries(Object.keys(all).map((name) => [name, "manager"]));
  const config = {
    upstreams: {
      store: { kind: "sparql", url: server.url, retries: 0 },
      hub: { kind: "laces", url: `${server.url}/hub` },
    },
    datasets: all,
    callers: { all: { anonymous: true, grants: { ...grants, "hub:": "manager" } } },
    limits,
    ...settings,
  };
  const gateway = await openGateway({ config, platform });
  const ask = (n = 0, endpoint = "/datasets/d") =>
    gateway.fetch(`${endpoint}/sparql?format=rows&query=SELECT+?x{}LIMIT+${n}`);
  const post = { method: "POST", body: new URLSearchParams({ update: "INSERT DATA { <urn:s> <urn:p> 1 }" }) };
  return {
    ...gateway,
    server,
    ask,
    read: (n, endpoint) => gist(ask(n, endpoint)),
    write: () => gist(gateway.fetch("/datasets/d/sparql", post)),
    purge: (name = "d") => gist(gateway.fetch(`/datasets/${name}/cache`, { method: "DELETE" })),
    list: async () => (await gateway.fetch("/datasets/d/cache")).json(),
  };
}

/** A shared store that is this test's own, with its parts in plain sight. While `down` is set, it rejects. */
export function makeStore() {
  const state = { down: false, counts: {}, records: new Map() };
  const up =
    (act) =>
    async (...values) => {
      if (state.down) throw new Error("down");
      return act(...values);
    };
  const entries = {
    get: up((group, id) => state.records.get(`${group} ${id}`)?.record),
    put: up((group, id, record, summary) => void state.records.set(`${group} ${id}`, { group, record, summary })),
    list: up((group) => [...state.records.values()].filter((one) => one.group === group).map((one) => one.summary)),
  };
  const generations = {
    read: up(() => ({ ...state.counts })),
    raise: up((names) => {
      for (const name of names) state.counts[name] = (state.counts[name] ?? 0) + 1;
    }),
  };
  return Object.assign(state, { entries, generations });
}
