import type { Manifest } from "../../model/manifest.ts";
import type { Job, Platform } from "../../model/platform.ts";
import { parkJob, unparkJob } from "../aws/dynamo/jobs.ts";
import { dynamoStore } from "../aws/dynamo/store.ts";
import { type OpenTable, tableNamed } from "../aws/dynamo/table.ts";
import { roleKeys } from "../aws/role.ts";
import { nodeClient } from "../http/node-client.ts";
import { pooledSender } from "../http/sender.ts";
import { packJob, unpackJob } from "../jobs.ts";
import { processMemory } from "../process-memory.ts";
import { LARGEST_BODY } from "./answer.ts";
import type { Call } from "./event.ts";
import { defer, ownArn, timeLeft } from "./invocation.ts";
import { LARGEST_STREAM } from "./stream.ts";

const { CACHE_TABLE, SECRETS_PREFIX = "", AWS_LAMBDA_FUNCTION_MEMORY_SIZE = "1024" } = process.env;

const MEMORY = Number(AWS_LAMBDA_FUNCTION_MEMORY_SIZE) * 1_000_000;
/** The largest answer that is held, gzipped. A streamed one is copied twice on its way to the table. */
const HELD: Record<Mode, number> = { buffered: LARGEST_BODY, streamed: Math.min(MEMORY / 5, LARGEST_STREAM) };
/** A write cannot be tried again, so it must not meet a connection that was dropped during a freeze. */
const LONGEST_IDLE = 4000;

const table = CACHE_TABLE ? tableNamed(CACHE_TABLE) : undefined;

/** How answers leave the function. */
export type Mode = "buffered" | "streamed";

/** Each AWS client is loaded at its first use, so that a cold start pays only for those that it needs. */
export function lambdaPlatform(manifest: Manifest, mode: Mode): Platform {
  let secrets: Promise<Platform["secret"]> | undefined;

  return {
    async secret(name) {
      secrets ??= import("../aws/secrets.ts").then(({ secretsManager }) => secretsManager(SECRETS_PREFIX));
      return (await secrets)(name);
    },
    send: pooledSender({ direct: nodeClient, longestIdle: LONGEST_IDLE }),
    awsKeys: roleKeys(process.env),
    defer,
    timeLeft,
    // `console.log` would put a prefix before the JSON.
    log: (line) => process.stdout.write(`${JSON.stringify(line)}\n`),
    clientAddress: (_request, env) => (env as Pick<Call, "clientAddress">).clientAddress,
    // A REST API passes binary bodies on only when it is set up to.
    packsHits: (env) => !(env as { isFromRestApi: boolean }).isFromRestApi,
    // A result that is parsed whole takes many times its own size.
    capacity: { held: HELD[mode], whole: MEMORY / 32, ...processMemory(MEMORY) },
    ...(table && { store: dynamoStore(table), schedule: (job: Job) => schedule(table, job, manifest) }),
  };
}

/** The job that `schedule` left under this id. Only the first to ask gets it. */
export async function takeJob(id: string, manifest: Manifest): Promise<Job | undefined> {
  const packed = table && (await unparkJob(table, id));
  return packed ? unpackJob(packed, manifest) : undefined;
}

async function schedule(table: OpenTable, job: Job, manifest: Manifest): Promise<boolean> {
  const arn = ownArn();
  const id = await parkJob(table, packJob(job, manifest));
  if (!id) return false;
  const { invokeLater } = await import("./invoke.ts");
  await invokeLater(arn, { job: id });
  return true;
}
