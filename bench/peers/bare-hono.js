// One route, which returns bytes that are ready. It runs on the gateway's server, and so answers in batches too.
import { Hono } from "hono";
import { listen } from "../../dist/runtimes/node/server.js";

const answer = new TextEncoder().encode(process.env.ANSWER);
const headers = { "content-type": "application/json" };
const app = new Hono().get("/datasets/:dataset/queries/:name", () => new Response(answer, { headers }));

console.log(`Listening on ${(await listen(app.fetch, { host: "127.0.0.1", port: 0 })).url}`);
