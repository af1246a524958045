import { apiKey } from "../support/gateway.ts";
import { bearer, gist } from "../support/library.ts";
import { reply, table } from "../support/server.ts";

export const answerOk = ({ body }, response) =>
  reply(response, body.includes("ASK") ? '{"boolean": true}' : table("ok"));

/** A dataset for each upstream, by the same name, with the cache off. */
export function configFor(upstreams) {
  const each = (make) => Object.fromEntries(Object.keys(upstreams).map((name) => [name, make(name)]));
  return {
    upstreams: each((name) => ({ kind: "sparql", retries: 0, ...upstreams[name] })),
    datasets: each((name) => ({ upstream: name, cache: { ttl: "0s" } })),
    callers: { admin: { apiKeys: [apiKey("admin")], grants: each(() => "manager") } },
  };
}

export function clientOf(gateway) {
  const post = (name, fields) =>
    gateway.fetch(`/datasets/${name}/sparql?format=rows`, {
      method: "POST",
      headers: bearer("admin"),
      body: new URLSearchParams(fields),
    });
  return {
    post,
    read: (name, text = crypto.randomUUID()) => gist(post(name, { query: `SELECT ?x { ?x ?p "${text}" }` })),
    write: (name, text = "a") => gist(post(name, { update: `INSERT DATA { <urn:a> <urn:b> "${text}" }` })),
    async status(name) {
      const { upstreams } = await (await gateway.fetch("/status", { headers: bearer("admin") })).json();
      return upstreams.find((upstream) => upstream.name === name);
    },
  };
}

export const times = (count, call) => Promise.all(Array.from({ length: count }, () => call()));
