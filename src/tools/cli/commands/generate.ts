import { mkdir } from "node:fs/promises";
import { dirname, isAbsolute, join } from "node:path";
import { parseYaml } from "../../../compiler/faults/yaml-source.ts";
import { loadProject } from "../../../compiler/load.ts";
import { datasetSettings } from "../../../compiler/schema/dataset.ts";
import { isMapping } from "../../../compiler/schema/parts.ts";
import { LARGEST, readTextFile } from "../../../files/text-file.ts";
import { queryPath } from "../../../gateway/planning/stored-query.ts";
import type { Dataset } from "../../../model/manifest.ts";
import { COMMON_PREFIXES, USUAL_LABEL_PROPERTIES } from "../../../sparql/prefixes.ts";
import { browseQueries, fileOf } from "../../../sparql/write/browse-queries.ts";
import { classFiles } from "../generate/class-files.ts";
import { type ClassDescription, describeClass } from "../generate/describe-class.ts";
import { folderName, unique } from "../generate/names.ts";
import { type Survey, startSurvey } from "../generate/survey.ts";
import { createFile } from "../helpers/files.ts";
import { chooseDataset } from "../helpers/project.ts";
import { count, print, tell } from "../helpers/terminal.ts";

interface GenerateOptions {
  config: string;
  dataset?: string;
  class?: string[];
}

interface Overview {
  classes: { id: string; label: string | null; instances: number; subclasses: number }[];
  root?: string;
}

const USUAL_FOLDER = "queries";
const CLASSES_SUGGESTED = 5;

export async function generate({ config, dataset: name, class: classes = [] }: GenerateOptions): Promise<void> {
  const folders = await makeQueryFolders(config, name);
  const { manifest } = await loadProject(config, { skipFaulty: true });
  const dataset = chooseDataset(manifest, name);
  const survey = await startSurvey(manifest, dataset, config);

  // All is looked at before anything is written, so that a failure leaves no half of the files.
  tell(`Looking at the classes of "${dataset.name}"…`);
  const overview = await overviewOf(survey);
  const described = await describeAll(classes, survey, dataset);

  const labelProperties = dataset.labelProperties ?? USUAL_LABEL_PROPERTIES;
  const files = new Map(
    Object.entries(browseQueries(labelProperties)).map(([name, query]) => [`browse/${name}`, fileOf(query)]),
  );
  for (const [folder, description] of described) {
    const { list, get, leftOut } = classFiles(description, { prefixes: dataset.prefixes, labelProperties });
    files.set(`${folder}/list`, list).set(`${folder}/get`, get);
    if (leftOut.length > 0) tell(`${folder} has no field for ${leftOut.join(", ")}. browse/resource shows these.`);
  }
  const folder = folders.get(dataset.name);
  for (const [query, text] of files) {
    const path = join(folder ?? join(dirname(config), USUAL_FOLDER), `${query}.rq`);
    // The query may be there under another extension.
    const isNew = !dataset.queries.some((other) => other.name === query) && (await createFile(path, text));
    print(`${isNew ? "created" : "kept   "}  ${path}`);
  }

  if (folder === undefined) print(`\nTo serve them, add "queries: ${USUAL_FOLDER}" to "${dataset.name}" in ${config}.`);
  if (classes.length === 0) suggestClasses(overview);
  const calls = callsToTry(dataset, overview, [...described.keys()]);
  print(`\nThese files are yours to change. Start \`laces-gateway serve\`, and try:\n${calls.join("\n")}`);
}

/** The folder of each dataset that names one. A project does not load while one is missing, so the chosen one is made. */
async function makeQueryFolders(config: string, chosen: string | undefined): Promise<Map<string, string>> {
  // `loadProject` reports what is wrong with the config.
  const { data } = parseYaml(config, await readTextFile(config, LARGEST.config).catch(() => ""));
  const datasets = Object.entries(isMapping(data) && isMapping(data.datasets) ? data.datasets : {});
  const folders = new Map<string, string>();
  for (const [name, settings] of datasets) {
    const written = datasetSettings.safeParse(settings).data?.queries?.folder;
    if (written === undefined) continue;
    const path = written.replaceAll("\\", "/");
    const folder = isAbsolute(path) ? path : join(dirname(config), path);
    folders.set(name, folder);
    if (chosen === undefined ? datasets.length === 1 : chosen === name) await mkdir(folder, { recursive: true });
  }
  return folders;
}

async function overviewOf(survey: Survey): Promise<Overview> {
  const { rows: classes } = await survey<{ rows: Overview["classes"] }>("classes", { pageSize: "1000" });
  const { rows: roots } = await survey<{ rows: { id: string; hasChildren: boolean }[] }>("roots");
  if (classes.length === 0) tell("It has no classes. `laces-gateway check --live` shows whether its graphs hold data.");
  return { classes, root: roots.find(({ hasChildren }) => hasChildren)?.id };
}

/** By the name of their folder. */
async function describeAll(
  classes: string[],
  survey: Survey,
  { name }: Dataset,
): Promise<Map<string, ClassDescription>> {
  const described = new Map<string, ClassDescription>();
  const taken = new Set(["browse"]);
  for (const written of classes) {
    tell(`Looking at the members of ${written}…`);
    const found = await describeClass(written.trim().replace(/^<(.*)>$/, "$1"), survey);
    if (!found) {
      const advice = "Without --class, this command names classes that have some.";
      throw new Error(`${written} has no instances or subclasses in "${name}", so nothing was written. ${advice}`);
    }
    if ([...described.values()].some(({ iri }) => iri === found.iri)) continue;
    tell(`  ${found.members} ${found.membership}, with ${count(found.properties.length, "property", "properties")}`);
    described.set(unique(folderName(found.iri, found.label), taken), found);
  }
  return described;
}

/** The largest of the data's own classes, as opposed to those of OWL, SHACL and the like. */
function suggestClasses({ classes }: Overview): void {
  const namespaces = ["rdf", "rdfs", "owl", "sh"].map((prefix) => COMMON_PREFIXES[prefix] as string);
  const lines = classes
    .filter(({ id }) => !namespaces.some((namespace) => id.startsWith(namespace)))
    .sort((a, b) => (b.instances || b.subclasses) - (a.instances || a.subclasses))
    .slice(0, CLASSES_SUGGESTED)
    .map(({ id, label, instances, subclasses }) => {
      const members = instances > 0 ? count(instances, "instance") : count(subclasses, "subclass", "subclasses");
      return `  --class '${id.replaceAll("'", "'\\''")}'   # ${label ? `${label.replace(/\s+/g, " ")}, ` : ""}${members}`;
    });
  if (lines.length > 0) print(`\nFor a typed list of one class, run this again with one of:\n${lines.join("\n")}`);
}

function callsToTry({ name }: Dataset, { classes, root }: Overview, folders: string[]): string[] {
  const [word = "a"] = classes.flatMap(({ label }) => /\p{L}{4,}/u.exec(label ?? "")?.[0].toLowerCase() ?? []);
  const calls: [query: string, search: string][] = [
    ["browse/classes", ""],
    ["browse/search", `?${new URLSearchParams({ text: word })}`],
    ["browse/roots", "?sort-by=label"],
    ...(root ? [["browse/children", `?${new URLSearchParams({ id: root })}`] as [string, string]] : []),
    ...folders.map((folder): [string, string] => [`${folder}/list`, "?sort-by=label&with-total&label-language=en"]),
  ];
  return calls.map(([query, search]) => `  curl 'http://127.0.0.1:8787${queryPath("", name, query)}${search}'`);
}
