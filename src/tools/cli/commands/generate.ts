import { mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { loadProject, queryFolders } from "../../../compiler/load.ts";
import type { Dataset } from "../../../model/manifest.ts";
import { USUAL_LABEL_PROPERTIES } from "../../../sparql/prefixes.ts";
import { browseQueries, fileOf } from "../../../sparql/write/browse-queries.ts";
import { classFiles } from "../generate/class-files.ts";
import { type ClassDescription, describeClass } from "../generate/describe-class.ts";
import { folderName, unique } from "../generate/names.ts";
import { callsToTry, overviewOf, suggestClasses, suggestLanguages } from "../generate/overview.ts";
import { type Survey, startSurvey } from "../generate/survey.ts";
import { createFile } from "../helpers/files.ts";
import { chooseDataset } from "../helpers/project.ts";
import { count, print, tell } from "../helpers/terminal.ts";

interface GenerateOptions {
  config: string;
  dataset?: string;
  class?: string[];
}

const USUAL_FOLDER = "queries";

export async function generate({ config, dataset: name, class: classes = [] }: GenerateOptions): Promise<void> {
  const folder = await makeQueryFolder(config, name);
  const { manifest } = await loadProject(config, { skipFaulty: true });
  const dataset = chooseDataset(manifest, name);
  const survey = await startSurvey(manifest, dataset, config);

  // All is looked at before anything is written, so that a failure leaves no half of the files.
  tell(`Looking at the classes of "${dataset.name}"…`);
  const overview = await overviewOf(survey, dataset);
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
  for (const [query, text] of files) {
    const path = join(folder ?? join(dirname(config), USUAL_FOLDER), `${query}.rq`);
    // The query may be there under another extension.
    const isNew = !dataset.queries.some((other) => other.name === query) && (await createFile(path, text));
    print(`${isNew ? "created" : "kept   "}  ${path}`);
  }

  if (folder === undefined) print(`\nTo serve them, add "queries: ${USUAL_FOLDER}" to "${dataset.name}" in ${config}.`);
  suggestLanguages(overview, dataset, config);
  if (classes.length === 0) suggestClasses(overview);
  const calls = callsToTry(dataset, overview, [...described.keys()]);
  print(`\nThese files are yours to change. Start \`laces-gateway serve\`, and try:\n${calls.join("\n")}`);
}

/** The chosen dataset's folder, if it names one. A project does not load while that is missing. */
async function makeQueryFolder(config: string, chosen: string | undefined): Promise<string | undefined> {
  const folders = await queryFolders(config);
  const [only] = folders.size === 1 ? folders.values() : [];
  const folder = chosen === undefined ? only : folders.get(chosen);
  if (folder !== undefined) await mkdir(folder, { recursive: true });
  return folder;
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
