import type { Manifest } from "../../model/manifest.ts";
import type { Job, Platform } from "../../model/platform.ts";
import { dynamoDeliveries } from "../aws/dynamo/deliveries.ts";
import { dynamoEntries } from "../aws/dynamo/entries.ts";
import { dynamoGenerations } from "../aws/dynamo/generations.ts";
import { parkJob, unparkJob } from "../aws/dynamo/jobs.ts";
import { packJob, unpackJob } from "../jobs.ts";
import { processMemory } from "../node/capacity.ts";
import { undiciSender } from "../node/sender.ts";
import { LARGEST_BODY } from "./answer.ts";
import type { Call } from "./event.ts";
import { defer, ownArn } from "./invocation.ts";

const { CACHE_TABLE, SECRETS_PREFIX = "", AWS_LAMBDA_FUNCTION_MEMORY_SIZE = "1024" } = process.env;
const MEMORY = Number(AWS_LAMBDA_FUNCTION_MEMORY_SIZE) * 1_000_000;

/** Each AWS client is loaded at its first use, so that a cold start pays only for those that it needs. */
export function lambdaPlatform(manifest: Manifest): Platform {
  let secrets: Promise<Platform["secret"]> | undefined;

  return {
    async secret(name) {
      secrets ??= import("../aws/secrets.ts").then(({ secretsManager }) => secretsManager(SECRETS_PREFIX));
      return (await secrets)(name);
    },
    send: undiciSender(),
    defer,
    // `console.log` would put a prefix before the JSON.
    log: (line) => process.stdout.write(`${JSON.stringify(line)}\n`),
    clientAddress: (_request, env) => (env as Pick<Call, "clientAddress">).clientAddress,
    // A result that is parsed whole takes many times its own size.
    capacity: { held: LARGEST_BODY, whole: MEMORY / 32, ...processMemory(MEMORY) },
    ...(CACHE_TABLE && {
      store: { entries: dynamoEntries, generations: dynamoGenerations, deliveries: dynamoDeliveries },
      schedule: (job: Job) => schedule(job, manifest),
    }),
  };
}

/** The job that `schedule` left under this id. Only the first to ask gets it. */
export async function takeJob(id: string, manifest: Manifest): Promise<Job | undefined> {
  const packed = CACHE_TABLE && (await unparkJob(id));
  return packed ? unpackJob(packed, manifest) : undefined;
}

async function schedule(job: Job, manifest: Manifest): Promise<boolean> {
  const arn = ownArn();
  const id = await parkJob(packJob(job, manifest));
  if (!id) return false;
  const { invokeLater } = await import("./invoke.ts");
  await invokeLater(arn, { job: id });
  return true;
}
