import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startSecretsManager } from "./aws.ts";
import { CLI, startChild } from "./child.ts";

export async function startNode({ folder, secrets, store: table, env, nodeOptions = [] }) {
  const store = env?.SECRETS_STORE === "aws" ? await inSecretsManager(secrets) : inFiles(secrets, folder);
  const args = [...nodeOptions, CLI, "serve", "--port", "0"];
  const server = await startChild(args, { cwd: folder, env: { ...store.env, ...table?.env, ...env } });
  const stop = () => Promise.all([server.stop(), store.stop?.()]);
  return { ...server, ...store, stop };
}

async function inSecretsManager(initial) {
  const { env, secrets, fail, requests, stop } = await startSecretsManager(initial);
  const setSecret = (name, text) => void secrets.set(name, text);
  return { env, setSecret, failSecrets: fail, secretReads: requests, stop };
}

/** Files, unlike variables, can change under a running server. */
function inFiles(secrets, folder) {
  const env = {};
  const fileOf = (name) => join(folder, ".secrets", name);
  const setSecret = (name, text) =>
    text === undefined ? rmSync(fileOf(name), { force: true }) : writeFileSync(fileOf(name), text);

  mkdirSync(fileOf(""));
  for (const [name, text] of Object.entries(secrets)) {
    env[`${name}_FILE`] = fileOf(name);
    setSecret(name, text);
  }
  return { env, setSecret };
}
