import { receiversOf } from "../../../gateway/hooks/notify.ts";
import type { Manifest } from "../../../model/manifest.ts";
import { nodePlatform } from "../../../runtimes/node/platform.ts";
import type { Findings } from "./finding.ts";
import { tryCredential, tryHookSecret, tryKeySet } from "./secrets.ts";
import { tryUpstream } from "./upstream.ts";

/** Tries all that a config names outside itself. It changes nothing, and skips what an earlier failure decides. */
export async function* tryLive(manifest: Manifest, config: string): Findings {
  const { upstreams, datasets, callers, hooks } = manifest;
  const platform = nodePlatform({ config });
  for (const upstream of upstreams) {
    if (upstream.auth) {
      const finding = await tryCredential(upstream.auth, platform);
      yield [upstream.auth.secret ? `secret ${upstream.auth.secret}` : `AWS role for ${upstream.name}`, finding];
      if (finding.verdict === "FAILED") continue;
    }
    const own = datasets.filter((dataset) => dataset.upstream === upstream.name);
    yield* tryUpstream(upstream, own, platform);
  }
  for (const { name, jwt } of callers) {
    if (jwt) yield [`keys of ${name}`, await tryKeySet(jwt.jwksUrl, platform)];
  }
  for (const hook of hooks) yield [`secret ${hook.verify.secret}`, await tryHookSecret(hook.verify, platform)];
  for (const secret of new Set(receiversOf(manifest).map((receiver) => receiver.secret))) {
    yield [`secret ${secret}`, await tryHookSecret({ scheme: "standard-webhooks", secret }, platform)];
  }
}
