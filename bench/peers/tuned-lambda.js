// The bare handler with the gateway's own tricks: it loads neither `fetch` nor its classes, and so has no framework.
import { text } from "node:stream/consumers";
import { GetSecretValueCommand, SecretsManagerClient } from "@aws-sdk/client-secrets-manager";

const { request } = process.getBuiltinModule("node:http");
const { ENDPOINT, SECRETS_PREFIX } = process.env;
const secrets = new SecretsManagerClient();

export async function handler({ rawQueryString }) {
  const { SecretString } = await secrets.send(new GetSecretValueCommand({ SecretId: `${SECRETS_PREFIX}TOKEN` }));
  const authorization = `Bearer ${JSON.parse(SecretString).tokenId}`;
  const headers = { authorization, "content-type": "application/sparql-query" };
  const query = new URLSearchParams(rawQueryString).get("query");
  const response = await new Promise((resolve, reject) => {
    request(ENDPOINT, { method: "POST", headers }, resolve).on("error", reject).end(query);
  });
  return { statusCode: 200, headers: { "content-type": "application/json" }, body: await text(response) };
}
