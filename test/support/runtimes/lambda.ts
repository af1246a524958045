import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { startSecretsManager } from "./aws.ts";
import { quickBundle } from "./bundle.ts";
import { startChild } from "./child.ts";

const HOST = fileURLToPath(new URL("lambda-host.ts", import.meta.url));

/** Runs any module that exports a `handler`. `invoke(event)` gives it an event directly. */
export async function startLambdaHost(file, { event = "url", timeout, env, nodeOptions = [] } = {}) {
  const host = await startChild([...nodeOptions, HOST, file, event, ...(timeout ? [`${timeout}`] : [])], { env });
  const [, api] = /Invoke API at (\S+)/.exec(host.output());
  const invoke = (payload) => fetch(api, { method: "POST", body: JSON.stringify(payload) });
  const freeze = (milliseconds) => fetch(`${api}/freeze`, { method: "POST", body: JSON.stringify({ milliseconds }) });
  return { ...host, invoke, freeze };
}

export async function startLambda({ folder, secrets, store, env, ...options }) {
  const file = join(await quickBundle(folder, "lambda"), "index.mjs");
  const manager = await startSecretsManager(secrets);
  const host = await startLambdaHost(file, { ...options, env: { ...manager.env, ...store?.env, ...env } });
  return {
    ...host,
    setSecret: (name, text) => void manager.secrets.set(name, text),
    /** Lets time pass while the instance is frozen, in which it loses its connections to AWS and to these servers. */
    async freeze(milliseconds, ...servers) {
      for (const server of [manager, store, ...servers]) server?.dropConnections();
      await host.freeze(milliseconds);
    },
    /** As the stack's schedule does. */
    async tick(time = Date.now()) {
      const answer = await host.invoke({
        source: "aws.scheduler",
        "detail-type": "Scheduled Event",
        time: new Date(time),
      });
      if (!answer.ok) throw new Error(await answer.text());
      await answer.arrayBuffer();
    },
    failSecrets: manager.fail,
    secretReads: manager.requests,
    stop: () => Promise.all([host.stop(), manager.stop()]),
  };
}
