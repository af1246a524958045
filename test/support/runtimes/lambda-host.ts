// Stands in for AWS around a Lambda bundle: `node lambda-host.ts path/to/index.mjs url|stream|http|rest|alb [TIMEOUT]`.
// One port turns HTTP into events. The other is Lambda's Invoke API, for the function itself and for tests.
// The process ends when an invocation outlasts TIMEOUT milliseconds. Unlike Lambda, it lets invocations overlap.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { flushCompileCache } from "node:module";
import { Writable } from "node:stream";
import { buffer, json } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { EVENTS } from "./lambda-events.ts";
import { awslambda, responseStream } from "./lambda-streaming.ts";

// This process will be killed, and so not write the cache by itself.
flushCompileCache();

const [bundle, kind, timeout = 235_000] = process.argv.slice(2);
const streams = kind === "stream";
const LARGEST_ANSWER = kind === "alb" ? 1_000_000 : 6 * 1024 * 1024;
const ARN = "arn:aws:lambda:eu-west-1:000000000000:function:gateway";

const api = await listen(async (request, response) => {
  const event = await json(request);
  if (request.url === "/freeze") return response.end(freeze(event.milliseconds));
  if (request.headers["x-amz-invocation-type"] !== "Event") {
    return streams ? stream(event, response) : response.end(await invoke(event));
  }
  response.writeHead(202).end();
  console.log(`Asynchronous invocation of ${decodeURIComponent(request.url.split("/")[3])}: ${JSON.stringify(event)}`);
  await (streams ? stream(event, new Writable({ write: (_chunk, _encoding, done) => done() })) : invoke(event));
});
process.env.AWS_ENDPOINT_URL_LAMBDA ??= api;
if (streams) Object.assign(globalThis, { awslambda });
const exported = await import(pathToFileURL(bundle).href);
if (streams && !exported.stream.streams) throw new Error("The handler is not marked as one that streams.");

const front = await listen(async (request, response) => {
  const { method, url, rawHeaders, socket } = request;
  const event = EVENTS[streams ? "url" : kind]({
    method,
    url,
    rawHeaders,
    address: socket.remoteAddress,
    bytes: await buffer(request),
  });
  if (streams) return stream(JSON.parse(JSON.stringify(event)), response);
  const payload = await invoke(JSON.parse(JSON.stringify(event)));
  if (Buffer.byteLength(payload) > LARGEST_ANSWER) throw new Error("The answer is larger than AWS allows.");

  const { statusCode, headers, multiValueHeaders, body, isBase64Encoded } = JSON.parse(payload);
  response.writeHead(statusCode, kind === "alb" ? multiValueHeaders : headers);
  response.end(Buffer.from(body, isBase64Encoded ? "base64" : "utf8"));
});
console.log(`Invoke API at ${api}\nListening on ${front}`);

async function invoke(event) {
  return JSON.stringify((await inTime((context) => exported.handler(event, context))) ?? null);
}

async function stream(event, response) {
  const output = responseStream(response);
  await inTime((context) => exported.stream(event, output, context));
  if (!output.writableEnded) throw new Error("The handler did not end its stream.");
  console.log(JSON.stringify({ returned: event.rawQueryString ?? "", mostWaiting: output.mostWaiting }));
}

async function inTime(run) {
  const end = performance.now() + Number(timeout);
  const getRemainingTimeInMillis = () => Math.max(0, Math.floor(end - performance.now()));
  const ending = setTimeout(() => process.exit(1), Number(timeout));
  try {
    return await run({ awsRequestId: randomUUID(), invokedFunctionArn: ARN, getRemainingTimeInMillis });
  } finally {
    clearTimeout(ending);
  }
}

/** What a function sees of a freeze: the date has moved on, and none of its timers has run. */
function freeze(milliseconds) {
  const { now } = Date;
  Date.now = () => now() + milliseconds;
}

async function listen(respond) {
  const server = createServer((request, response) =>
    respond(request, response).catch((error) => {
      console.error(error);
      if (!response.headersSent) response.writeHead(502).end("Internal Server Error");
    }),
  );
  server.keepAliveTimeout = 0;
  await once(server.listen({ port: 0, host: "127.0.0.1", backlog: 2048 }), "listening");
  return `http://127.0.0.1:${server.address().port}`;
}
