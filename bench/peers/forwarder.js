// The proxy that a team would write by hand. It checks nothing, signs nothing and logs nothing.
// It runs on the gateway's server, and so answers in batches too. Like the gateway, it gzips a large answer.
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { Hono } from "hono";
import { request } from "undici";
import { listen } from "../../dist/runtimes/node/server.js";
import { flatten } from "./flatten.js";

const { ENDPOINT } = process.env;
const headers = { "content-type": "application/sparql-query", accept: "application/sparql-results+json" };
const PLAIN = { "content-type": "application/json" };
const LARGE = 65_536;

const app = new Hono().get("/:name", async (c) => {
  const endpoint = ENDPOINT.replace("NAME", c.req.param("name"));
  const { body } = await request(endpoint, { method: "POST", headers, body: c.req.query("query") });
  const rows = flatten(await body.text());
  if (rows.length < LARGE || !c.req.header("accept-encoding")) return new Response(rows, { headers: PLAIN });
  return new Response(await promisify(gzip)(rows), { headers: { ...PLAIN, "content-encoding": "gzip" } });
});

console.log(`Listening on ${(await listen(app.fetch, { host: "127.0.0.1", port: 0 })).url}`);
