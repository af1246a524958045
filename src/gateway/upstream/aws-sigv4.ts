// AWS Signature Version 4, by the AWS SDK's own signer.
import { Sha256 } from "@smithy/core/checksum";
import { SignatureV4 } from "@smithy/signature-v4";
import type { AwsAuth } from "../../model/manifest.ts";
import type { AwsKeys, Platform } from "../../model/platform.ts";
import { messageOf, Problem } from "../../model/problem.ts";
import { within } from "../../model/timers.ts";
import { type Credential, type Fields, type Proof, type Unsigned, VISIBLE_ASCII } from "./proof.ts";

const ROLE_TIMEOUT = 5000;
/** What AWS wants signed beside the host. A proxy on the way may change any other header. */
const SIGNED = /^(?:content-type$|x-amz-)/;

export function keysCredential(auth: AwsAuth, fields: Fields = {}): Credential {
  const { accessKeyId, secretAccessKey } = fields;
  const sessionToken = fields.sessionToken || undefined;
  if (!isKey(accessKeyId) || !isKey(secretAccessKey) || !(sessionToken === undefined || isKey(sessionToken))) {
    throw new Error('it must be {"accessKeyId": "…", "secretAccessKey": "…"}, with "sessionToken" for temporary keys');
  }
  const keys = { accessKeyId, secretAccessKey, sessionToken };
  return { prove: (request) => sign(request, auth, keys), refusedWith: 403 };
}

/** The keys are asked for at each request, since the platform renews them. */
export function roleCredential(auth: AwsAuth, platform: Platform): Credential {
  async function ready(): Promise<AwsKeys> {
    try {
      if (!platform.awsKeys) throw new Error('this platform has none, so "auth" needs a "secret"');
      return await within(ROLE_TIMEOUT, platform.awsKeys());
    } catch (error) {
      const detail = "The gateway has no AWS role to sign this call with. Its log says why.";
      throw new Problem("secret-unavailable", detail, { reason: `AWS role: ${messageOf(error)}` });
    }
  }
  return { ready, prove: async (request) => sign(request, auth, await ready()), refusedWith: 403 };
}

async function sign({ method, url, headers, body }: Unsigned, auth: AwsAuth, keys: AwsKeys): Promise<Proof> {
  const { protocol, hostname, host, pathname: path, searchParams } = new URL(url);
  const query = Object.fromEntries([...new Set(searchParams.keys())].map((name) => [name, searchParams.getAll(name)]));
  const covered = { ...Object.fromEntries(Object.entries(headers).filter(([name]) => SIGNED.test(name))), host };
  const { region, service } = auth;
  const signer = new SignatureV4({ region, service, credentials: keys, sha256: Sha256, applyChecksum: false });
  const signed = await signer.sign({ method, protocol, hostname, path, query, headers: covered, body });

  // The HTTP client writes the host itself.
  const { host: _, ...added } = signed.headers;
  const signature = added.authorization?.split("Signature=")[1] ?? "";
  return { headers: added, confidential: [signature, keys.accessKeyId, keys.secretAccessKey, keys.sessionToken ?? ""] };
}

function isKey(value: unknown): value is string {
  return typeof value === "string" && VISIBLE_ASCII.test(value);
}
