import { exec, spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter } from "node:path";
import { promisify } from "node:util";

// Without what `npm run` adds, `node` is the machine's own, and npm knows nothing of this checkout.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(?:npm_(?!config_(?:registry|cache)$)|NODE_(?:PATH|OPTIONS|ENV|COMPILE_CACHE)$|VITEST)/.test(name),
);
const ENV = {
  ...Object.fromEntries(inherited),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes("node_modules"))
    .join(delimiter),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_update_notifier: "false",
  // npx must run what is installed, and never fetch a package of that name.
  npm_config_yes: "false",
};

/** Runs a command line as a user would, and gives its output. Rejects with all of that if it fails. */
export async function shell(line, cwd) {
  const { stdout } = await promisify(exec)(line, { cwd, env: ENV, maxBuffer: 64e6 }).catch((error) => {
    throw new Error(`${error.message}${error.stdout}`);
  });
  return stdout;
}

/** Starts a command line, and waits until its output matches `ready`. `stop` does what Ctrl-C would. */
export async function background(line, cwd, { ready = /Listening on (\S+)\s/, env } = {}) {
  const child = spawn(line, { cwd, env: { ...ENV, ...env }, shell: true, detached: true });
  const closed = once(child, "close");
  let output = "";
  const found = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (chunk) => {
        output += chunk;
        if (ready.test(output)) resolve(ready.exec(output)[1]);
      });
    }
    closed.then(() => reject(new Error(`"${line}" ended before it was ready:\n${output}`)), reject);
  });
  async function stop() {
    if (child.exitCode === null) process.kill(-child.pid, "SIGINT");
    await closed;
  }
  return { found, stop };
}
