// The compiler's entry: from gateway.yaml and its query files to a manifest.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Fault } from "../files/fault.ts";
import { FaultyFile, LARGEST, readTextFile } from "../files/text-file.ts";
import type { Manifest } from "../model/manifest.ts";
import type { StoredQuery } from "../model/stored-query.ts";
import { buildCaller, reportDuplicates } from "./config/callers.ts";
import { buildSection, type Catalogue, refer, validEntries } from "./config/catalogue.ts";
import { buildDataset } from "./config/datasets.ts";
import { buildHook } from "./config/hooks.ts";
import { loadQueries } from "./config/query-folder.ts";
import { buildUpstream } from "./config/upstreams.ts";
import { buildWatch } from "./config/watches.ts";
import { ConfigError } from "./faults/config-error.ts";
import { type FaultyFolder, ignoreAdvice, prefixAdvice } from "./faults/folder-advice.ts";
import { type Findings, pathFrom, Report } from "./faults/report.ts";
import { parseYaml } from "./faults/yaml-source.ts";
import { callerSettings } from "./schema/caller.ts";
import { limitSettings, logSettings, purgeSetting } from "./schema/config.ts";
import { datasetSettings } from "./schema/dataset.ts";
import { hookSettings } from "./schema/hook.ts";
import { reportIssues } from "./schema/issues.ts";
import { isMapping } from "./schema/parts.ts";
import { respell } from "./schema/spellings.ts";
import { upstreamSettings } from "./schema/upstream.ts";
import { watchSettings } from "./schema/watch.ts";

export interface Project {
  manifest: Manifest;
  /** What is allowed, but may not be meant. */
  notes: Fault[];
  /** The absolute paths of the files and folders that it was made from. */
  watched: string[];
  /** The folders with query files that were left out for their faults. */
  faulty: FaultyFolder[];
}

/**
 * Reads and checks `gateway.yaml`, with the stored queries and RDF files that it names.
 * Rejects with an error whose message lists every fault, each with its file, line and column.
 */
export async function loadManifest(configPath: string): Promise<Manifest> {
  return (await loadProject(configPath)).manifest;
}

/** With `skipFaulty`, a faulty query file is left out, where it would otherwise stop the whole project. */
export async function loadProject(configPath: string, { skipFaulty = false } = {}): Promise<Project> {
  const watched = new Set([resolve(configPath)]);
  const source = parseYaml(configPath, await readConfig(configPath));
  if (source.faults.length > 0) throw new ConfigError(source.faults, [...watched]);

  const findings: Findings = { faults: [], notes: [], watched };
  const report = new Report(source, findings);
  respell(source.data);
  reportIssues(source.data ?? {}, report);
  const faulty: FaultyFolder[] = [];
  const manifest = await buildManifest(isMapping(source.data) ? source.data : {}, report, faulty);
  if (findings.faults.length > 0 || (faulty.length > 0 && !skipFaulty)) {
    const faults = [...findings.faults, ...faulty.flatMap(({ files }) => files.flatMap((file) => file.faults))];
    const wouldStart = findings.faults.length === 0;
    const advice = [...faulty.flatMap(prefixAdvice), ...(wouldStart ? faulty.map(ignoreAdvice) : [])];
    throw new ConfigError(inReadingOrder(faults, configPath), [...watched], advice);
  }
  // Through JSON, so that Node gets exactly what a bundle gets.
  const plain = JSON.parse(JSON.stringify(manifest));
  return { manifest: plain, notes: inReadingOrder(findings.notes, configPath), watched: [...watched], faulty };
}

/** Each dataset's folder of queries, which need not exist yet. What else is wrong is left for `loadProject` to say. */
export async function queryFolders(configPath: string): Promise<Catalogue<string>> {
  const { data } = parseYaml(configPath, await readConfig(configPath));
  respell(data);
  return buildSection(
    isMapping(data) && data.datasets,
    datasetSettings,
    (_, { queries }) => queries && pathFrom(configPath, queries.folder),
  );
}

async function readConfig(path: string): Promise<string> {
  if (!existsSync(path)) {
    throw new Error(`${path} does not exist. Start a project with \`laces-gateway init\`, or name one with --config.`);
  }
  return readTextFile(path, LARGEST.config).catch((error) => {
    throw error instanceof FaultyFile ? new ConfigError([error.fault], [resolve(path)]) : error;
  });
}

async function buildManifest(data: Record<string, unknown>, root: Report, faulty: FaultyFolder[]): Promise<Manifest> {
  const limits = limitSettings.safeParse(data.limits).data ?? limitSettings.parse({});
  const upstreams = await buildSection(data.upstreams, upstreamSettings, (name, settings) =>
    buildUpstream(name, settings, root.at("upstreams", name)),
  );

  const queries = new Map<string, Catalogue<StoredQuery>>();
  const datasets = await buildSection(data.datasets, datasetSettings, async (name, settings) => {
    const report = root.at("datasets", name);
    const upstream = refer(upstreams, "upstream", settings.upstream, report.at("upstream"));
    const dataset = upstream && (await buildDataset(name, settings, upstream, report));
    if (!dataset || settings.queries === undefined) return dataset;
    const { queries: own, folder } = await loadQueries(
      settings.queries,
      { dataset, upstream, limits },
      report.at("queries"),
    );
    queries.set(name, own);
    if (folder.files.length > 0) faulty.push(folder);
    return { ...dataset, queries: validEntries(own) };
  });

  const callers = await buildSection(data.callers, callerSettings, (name, settings) =>
    buildCaller(name, settings, { upstreams, datasets }, root.at("callers", name)),
  );
  reportDuplicates(validEntries(callers), root.at("callers"));
  const hooks = await buildSection(data.hooks, hookSettings, (name, settings) =>
    buildHook(name, settings, { upstreams, datasets, queries }, root.at("hooks", name)),
  );
  const watches = await buildSection(data.watches, watchSettings, (name, settings) =>
    buildWatch(name, settings, { upstreams, datasets, queries }, root.at("watches", name)),
  );

  return {
    upstreams: validEntries(upstreams),
    datasets: validEntries(datasets),
    callers: validEntries(callers),
    hooks: validEntries(hooks),
    watches: watches.size > 0 ? validEntries(watches) : undefined,
    limits,
    console: data.console !== false,
    purgeWithin: purgeSetting.safeParse(data.purgeWithin).data ?? purgeSetting.parse(undefined),
    log: logSettings.safeParse(data.log).data ?? logSettings.parse({}),
  };
}

/** The config first. Datasets may share a folder, whose faults are then given once. */
function inReadingOrder(faults: Fault[], configPath: string): Fault[] {
  const distinct = new Map(faults.map((fault) => [JSON.stringify(fault), fault]));
  const fileOf = ({ file }: Fault): string => (file === configPath ? "" : file);
  return [...distinct.values()].sort(
    (a, b) => fileOf(a).localeCompare(fileOf(b), "en") || a.line - b.line || a.column - b.column,
  );
}
