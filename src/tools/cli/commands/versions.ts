// The commands `versions` and `publish`.
import { extname } from "node:path";
import { RDF_TYPES } from "../../../compiler/config/rdf-file.ts";
import { loadProject } from "../../../compiler/load.ts";
import { LARGEST, readTextFile } from "../../../files/text-file.ts";
import type { Published } from "../../../gateway/execution/publish.ts";
import type { Version } from "../../../gateway/versions/list.ts";
import { errorOf, ownGateway } from "../helpers/own-gateway.ts";
import { chooseDataset } from "../helpers/project.ts";
import { drawTable } from "../helpers/table.ts";
import { count, print, UsageError } from "../helpers/terminal.ts";

interface Options {
  config: string;
  dataset?: string;
}

export async function versions(options: Options): Promise<void> {
  const answer = await callVersions<{ versions: Version[] }>(options);
  if (!process.stdout.isTTY) return print(JSON.stringify(answer));
  const rows = answer.versions.map((version) => ({ ...version, latest: version.latest ? "yes" : "" }));
  print([...drawTable(rows), count(rows.length, "version")].join("\n"));
}

export async function publish(file: string, { label, ...options }: Options & { label?: string }): Promise<void> {
  const type = RDF_TYPES.get(extname(file).toLowerCase());
  if (!type) throw new UsageError(`${file} is not named as an RDF file. Use ${[...RDF_TYPES.keys()].join(", ")}.`);
  const body = new Blob([await readTextFile(file)], { type });
  const search = label === undefined ? "" : `?${new URLSearchParams({ label })}`;
  const published = await callVersions<Published>(options, search, body);
  const version = published.label === undefined ? "the new version" : `version ${published.label}`;
  print(published.pending ? `The hub has accepted ${version}, and is still loading it.` : `Published ${version}.`);
}

async function callVersions<Answer>({ config, dataset }: Options, search = "", body?: Blob): Promise<Answer> {
  const { manifest } = await loadProject(config, { skipFaulty: true });
  // The only dataset that has versions need not be named.
  const versioned = manifest.datasets.filter((one) => one.versions);
  const { name } = chooseDataset(manifest, dataset ?? (versioned.length === 1 ? versioned[0]?.name : undefined));
  // The config's limit is for callers. Here the file's own holds, and UTF-8 may be longer than the file was.
  const limits = { ...manifest.limits, bodySize: 3 * LARGEST.rdf };
  const call = await ownGateway({ ...manifest, limits }, config);
  const outcome = await call(`/datasets/${name}/versions${search}`, body);
  if (outcome.refusal) throw errorOf(outcome.refusal);
  return outcome.response.json() as Promise<Answer>;
}
