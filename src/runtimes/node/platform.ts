import { hash } from "node:crypto";
import { dirname } from "node:path";
import type { HttpBindings } from "@hono/node-server";
import type { Platform } from "../../model/platform.ts";
import { roleKeys } from "../aws/role.ts";
import { pooledSender } from "../http/sender.ts";
import { undiciClient } from "../http/undici-client.ts";
import { processMemory } from "../process-memory.ts";
import { zlibCompressor } from "./compressor.ts";
import { logToStdout } from "./log.ts";
import { nodeSecrets, type Variables } from "./secrets.ts";

export interface NodeOptions {
  /** The path of `gateway.yaml`. A `.env` beside it is read. Default: `./gateway.yaml`. */
  config?: string;
  /** Where to look first for secrets, AWS keys and a proxy. Default: `process.env`. */
  env?: Variables;
  /** Default: JSON lines on standard output. */
  log?: Platform["log"];
}

const MB = 1024 * 1024;
/** One for the process, so that all its gateways share a budget. */
const CAPACITY = { held: 128 * MB, whole: 32 * MB, ...processMemory(), compressor: zlibCompressor };

/** The platform of a long-running Node process. Its cache is its own memory. */
export function nodePlatform(options: NodeOptions = {}): Platform {
  const { config = "gateway.yaml", env = process.env, log = logToStdout } = options;
  const variables = { ...process.env, ...env };
  return {
    secret: nodeSecrets(dirname(config), env),
    send: pooledSender({ direct: undiciClient, env: variables }),
    awsKeys: roleKeys(variables),
    // The process outlives its answers by itself.
    defer: () => {},
    sha256Hex: (text) => hash("sha256", text),
    packsHits: () => true,
    log,
    clientAddress: (_request, bindings) =>
      (bindings as Partial<HttpBindings> | undefined)?.incoming?.socket.remoteAddress,
    capacity: CAPACITY,
    async engine() {
      const { ThreadedDatabase } = await import("./engine/threaded-database.ts");
      return (files) => new ThreadedDatabase(files);
    },
  };
}
