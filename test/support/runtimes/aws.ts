import { reply } from "../server.ts";
import { startFallibleServer } from "./faults.ts";

/** Keeps the AWS SDK from looking anywhere else for credentials or settings. */
export const AWS_ENV = {
  AWS_REGION: "eu-west-1",
  AWS_ACCESS_KEY_ID: "dummy",
  AWS_SECRET_ACCESS_KEY: "dummy",
  AWS_EC2_METADATA_DISABLED: "true",
};

/**
 * Answers Secrets Manager's GetSecretValue from the map `secrets`, whose values are text, bytes, or `{ error: NAME }`.
 * `env` points the real SDK at it.
 */
export async function startSecretsManager(initial) {
  const prefix = "laces-gateway/";
  const secrets = new Map(Object.entries(initial));
  const type = "application/x-amz-json-1.1";

  const server = await startFallibleServer((request, response) => {
    const { SecretId } = JSON.parse(request.body);
    const value = SecretId.startsWith(prefix) ? secrets.get(SecretId.slice(prefix.length)) : undefined;
    const error = value === undefined ? "ResourceNotFoundException" : value.error;
    if (error) return reply(response, JSON.stringify({ __type: error }), { status: 400, type });
    const content =
      typeof value === "string" ? { SecretString: value } : { SecretBinary: Buffer.from(value).toString("base64") };
    reply(response, JSON.stringify({ Name: SecretId, ...content }), { type });
  });

  const env = { ...AWS_ENV, AWS_ENDPOINT_URL_SECRETS_MANAGER: server.url, SECRETS_PREFIX: prefix };
  return Object.assign(server, { secrets, env });
}
