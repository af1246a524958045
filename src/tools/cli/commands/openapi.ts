import { unknown } from "../../../compiler/faults/advice.ts";
import { loadManifest } from "../../../compiler/load.ts";
import { type Identity, identityOf } from "../../../gateway/callers/identity.ts";
import { openApiDocument } from "../../../gateway/openapi/document.ts";
import type { Manifest } from "../../../model/manifest.ts";
import { replaceFile } from "../helpers/files.ts";
import { makeManager } from "../helpers/manager.ts";
import { print, UsageError } from "../helpers/terminal.ts";

interface OpenApiOptions {
  config: string;
  caller?: string;
  out?: string;
}

export async function openapi({ config, caller, out }: OpenApiOptions): Promise<void> {
  const manifest = await loadManifest(config);
  const document = openApiDocument(manifest, await readerOf(manifest, caller), "/");
  const text = JSON.stringify(document, null, 2);
  if (out === undefined) print(text);
  else await replaceFile(out, `${text}\n`);
}

/** Without a name, someone who may call everything. */
async function readerOf(manifest: Manifest, name: string | undefined): Promise<Identity> {
  const { callers } = manifest;
  if (name === undefined) return identityOf([(await makeManager("command-line", manifest)).caller], []);
  const caller = callers.find((one) => one.name === name);
  const names = callers.map((one) => one.name);
  if (!caller) throw new UsageError(unknown("caller", name, names));
  return identityOf(
    caller.anonymous ? [] : [caller],
    callers.filter(({ anonymous }) => anonymous),
  );
}
