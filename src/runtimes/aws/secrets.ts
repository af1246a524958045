import { GetSecretValueCommand, SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import type { Platform } from "../../model/platform.ts";
import { CLIENT_SETTINGS } from "./client-settings.ts";

/** Reads the secret NAME from AWS Secrets Manager, under the id `prefix` + NAME. */
export function secretsManager(prefix: string): Platform["secret"] {
  const client = new SecretsManagerClient(CLIENT_SETTINGS);

  return async (name) => {
    try {
      const { SecretString, SecretBinary } = await client.send(new GetSecretValueCommand({ SecretId: prefix + name }));
      if (SecretString !== undefined) return SecretString;
      if (SecretBinary !== undefined) return new TextDecoder().decode(SecretBinary);
    } catch (error) {
      if (!(error instanceof Error)) throw error;
      // Nearly all of its errors are HTTP 400, so only the name tells them apart.
      if (error.name === "ResourceNotFoundException") return undefined;
      // A parser's message quotes the text that it could not read, which may be part of the secret.
      if (error.name !== "SyntaxError") throw new Error(`Secrets Manager: ${error.name}: ${error.message}`);
    }
    throw new Error("Secrets Manager gave an answer that holds no secret.");
  };
}
