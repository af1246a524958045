import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { readDotEnv } from "../../files/dot-env.ts";
import { readTextFile } from "../../files/text-file.ts";
import type { Platform } from "../../model/platform.ts";

export type Variables = Record<string, string | undefined>;

/**
 * Secrets from the environment, then from `.env` in `folder`; or from Secrets Manager if `SECRETS_STORE` is `aws`.
 * Files are read at each look-up, so that a secret can be renewed without a restart.
 */
export function nodeSecrets(folder: string, env: Variables): Platform["secret"] {
  let aws: Platform["secret"] | undefined;

  return async (name) => {
    const dotEnv = await readDotEnv(resolve(folder, ".env"));
    const { SECRETS_STORE: store, SECRETS_PREFIX: prefix = "" } = { ...dotEnv, ...env };
    if (store === "aws") {
      aws ??= (await import("../aws/secrets.ts")).secretsManager(prefix);
      return aws(name);
    }
    if (store) throw new Error('SECRETS_STORE must be "aws" or unset');
    return (await lookUp(name, env, ".")) ?? lookUp(name, dotEnv, folder);
  };
}

async function lookUp(name: string, variables: Variables, folder: string): Promise<string | undefined> {
  if (variables[name]) return variables[name];
  const file = variables[`${name}_FILE`]?.trim();
  if (!file) return undefined;
  const path = resolve(folder, file);
  // The path is left out of the message, in case the secret itself was put there.
  if (!existsSync(path)) throw new Error(`the file that ${name}_FILE names does not exist`);
  return readTextFile(path);
}
