// Stands in for Cloudflare around a Worker bundle. It rewrites a request's headers and answers for a server that is out,
// as Cloudflare does. It also says which instance wrote a log line, and makes bindings fail on request. Otherwise the
// bundle gets workerd's own bindings.
import { connect } from "cloudflare:sockets";
import { env, withEnv } from "cloudflare:workers";
import worker from "./index.js";

export { GatewayState } from "./index.js";

const FAULTS = {
  refuse: () => Promise.reject(new Error("Connection refused.")),
  reset: () => scheduler.wait(5).then(() => Promise.reject(new Error("Network connection lost."))),
  hang: () => scheduler.wait(3_600_000),
  garbage: (method) => (/^(?:get|generations|list)$/.test(method) ? Promise.resolve("<html>") : FAULTS.reset()),
};

/** Binding names, and how each fails. */
const faults = new Map();

const { log } = console;
console.log = (line) => log(`${env.TEST_INSTANCE} ${line}`);

// A deployed `fetch` gives a status of Cloudflare's own where workerd's rejects.
const { fetch: send } = globalThis;
globalThis.fetch = (request, init) =>
  send(request, init).catch(async (error) => {
    if (request.signal.aborted) throw error;
    const status = (await isListening(new URL(request.url))) ? 520 : 521;
    return new Response(`error code: ${status}`, { status });
  });

/** workerd's error is the same for a connection that was refused and for one that broke. */
async function isListening({ hostname, port }) {
  const socket = connect({ hostname, port });
  socket.closed.catch(() => {});
  return socket.opened
    .then(() => socket.close())
    .then(
      () => true,
      () => false,
    );
}

export default {
  scheduled: worker.scheduled,

  async fetch(incoming, bindings, context) {
    if (incoming.headers.has("x-test-faults")) {
      for (const [name, fault] of JSON.parse(incoming.headers.get("x-test-faults"))) {
        if (fault) faults.set(name, fault);
        else faults.delete(name);
      }
      return new Response();
    }

    const request = new Request(incoming, {
      cf: { clientAcceptEncoding: incoming.headers.get("accept-encoding") ?? "" },
    });
    request.headers.set("accept-encoding", "gzip, br");
    request.headers.set("cf-connecting-ip", request.headers.get("x-test-client-address") ?? "127.0.0.1");
    if (faults.size === 0) return worker.fetch(request, bindings, context);

    const broken = { ...bindings };
    for (const [name, fault] of faults) if (broken[name]) broken[name] = failing(fault);
    return withEnv(broken, () => worker.fetch(request, broken, context));
  },
};

function failing(fault) {
  const binding = new Proxy(
    {},
    { get: (_, method) => () => (method === "getByName" ? binding : FAULTS[fault](method)) },
  );
  return binding;
}
