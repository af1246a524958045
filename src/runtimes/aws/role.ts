import type { AwsKeys } from "../../model/platform.ts";

/**
 * The keys of the role that this process runs as. Lambda has them in its environment. Elsewhere the SDK looks where
 * it always does, such as in a profile or a container's endpoint, and renews them.
 */
export function roleKeys(env: NodeJS.ProcessEnv): () => Promise<AwsKeys> {
  let provider: (() => Promise<AwsKeys>) | undefined;

  return async () => {
    const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey, AWS_SESSION_TOKEN: token } = env;
    if (accessKeyId && secretAccessKey) return { accessKeyId, secretAccessKey, sessionToken: token || undefined };
    const { defaultProvider } = await import("@aws-sdk/credential-provider-node");
    provider ??= defaultProvider();
    return provider();
  };
}
