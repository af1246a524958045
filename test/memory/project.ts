import { reply, startServer, table } from "../support/server.ts";

const SECRET = "the secret of this hook";

/** A project with a route for each thing that takes memory. `serve` runs it. Set `upstream.graph` and `upstream.rows`. */
export async function memoryProject(serve, upstreamSettings) {
  const upstream = await startServer(({ body }, response) => {
    if (body.includes("INSERT")) response.writeHead(204).end();
    else if (body.includes("CONSTRUCT")) reply(response, upstream.graph, { type: "text/turtle" });
    else reply(response, body.includes("urn:all") ? upstream.rows : table("small"));
  });
  const config = {
    upstreams: { u: { kind: "sparql", url: upstream.url, queryMethod: "direct", ...upstreamSettings } },
    datasets: { d: { upstream: "u", queries: "queries", cache: { ttl: "0s" } } },
    callers: { all: { anonymous: true, grants: { d: "publisher" } } },
    hooks: { h: { verify: { scheme: "token", secret: "HOOK" }, actions: [{ run: "d/note", with: { n: "/n" } }] } },
  };
  const files = {
    "queries/nested.rq": '#+ transform: { id: "?id", $anchor: id, x: "?x" }\nSELECT ?id ?x { ?id <urn:all> ?x }',
    "queries/graph.rq": "CONSTRUCT WHERE { ?s ?p ?o }",
    "queries/small.rq": "SELECT ?x { ?x ?p ?o }",
    "queries/note.ru": "INSERT DATA { <urn:s> <urn:p> ?_n_integer }",
  };
  const gateway = await serve({ config, files, secrets: { HOOK: SECRET } });

  /** What `read` makes of a successful answer, or else the status and the code. */
  async function call(path, init, read = () => "done") {
    const response = await fetch(gateway.url + path, init);
    const body = response.status === 204 ? undefined : await response.json();
    return response.ok ? read(body) : `${response.status} ${body.code}`;
  }
  const post = (path, type, body, headers) =>
    call(path, { method: "POST", headers: { "content-type": type, ...headers }, body });
  return {
    gateway,
    upstream,
    query: (text) => post("/datasets/d/sparql", "application/sparql-query", text),
    upload: (type, body) => post("/datasets/d/data?graph=urn:g", type, body),
    hook: (body) => post("/hooks/h", "application/json", body, { authorization: `Bearer ${SECRET}` }),
    nested: () => call("/datasets/d/queries/nested", {}, ({ rows }) => rows.length),
    asJsonLd: () => call("/datasets/d/queries/graph?format=jsonld", {}, (body) => body["@graph"].length),
    small: () => call("/datasets/d/queries/small?column=x", {}, String),
    /** How many triples each update since the last look held. */
    written: () =>
      upstream.requests
        .splice(0)
        .filter(({ body }) => body.includes("INSERT"))
        .map(({ body }) => body.split("<urn:p>").length - 1),
    stop: () => Promise.all([gateway.stop?.(), upstream.stop()]),
  };
}
