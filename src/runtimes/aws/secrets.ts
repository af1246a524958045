import { GetSecretValueCommand, SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import { Withheld } from "../../gateway/resilience/secret.ts";
import type { Platform } from "../../model/platform.ts";
import { CLIENT_SETTINGS } from "./client-settings.ts";

/** Errors that say the secret is not to be used. A deleted one is "not found" only after its recovery window. */
const WITHHELD = new Map([
  ["InvalidRequestException", "it is scheduled for deletion"],
  ["AccessDeniedException", "the gateway's role may not read it"],
]);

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
      if (WITHHELD.has(error.name)) throw new Withheld(`${WITHHELD.get(error.name)} (${error.name}: ${error.message})`);
      // A parser's message quotes the text that it could not read, which may be part of the secret.
      if (error.name !== "SyntaxError") throw new Error(`Secrets Manager: ${error.name}: ${error.message}`);
    }
    throw new Error("Secrets Manager gave an answer that holds no secret.");
  };
}
