import { dirname, resolve } from "node:path";
import { readDotEnv } from "../../../files/dot-env.ts";
import type { SharedStore } from "../../../model/platform.ts";
import { messageOf } from "../../../model/problem.ts";
import { within } from "../../../model/timers.ts";
import { dynamoStore } from "../../../runtimes/aws/dynamo/store.ts";
import { tableNamed } from "../../../runtimes/aws/dynamo/table.ts";
import { tell } from "./terminal.ts";

const FIRST_READ = 5000;

/**
 * The DynamoDB table that `CACHE_TABLE` names, in the environment or in the `.env` beside the config.
 * One that fails is reported and used all the same: reads do without it until it is back.
 */
export async function sharedStore(config: string): Promise<SharedStore | undefined> {
  const variables = { ...(await readDotEnv(resolve(dirname(config), ".env"))), ...process.env };
  const name = variables.CACHE_TABLE?.trim();
  if (!name) return undefined;
  const store = dynamoStore(tableNamed(name));
  try {
    await within(FIRST_READ, store.generations.read());
    tell(`Sharing the cache, purges and deliveries through the DynamoDB table ${name}.`);
  } catch (error) {
    const advice = "Check CACHE_TABLE, AWS_REGION and the credentials. Until it answers, nothing is cached.";
    tell(`warning: The DynamoDB table ${name} cannot be read (${messageOf(error)}). ${advice}`);
  }
  return store;
}
