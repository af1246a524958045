// A first look at a dataset, and the advice that follows from it.

import { MOST_LANGUAGES } from "../../../compiler/config/datasets.ts";
import { LABEL_LANGUAGE } from "../../../gateway/planning/controls.ts";
import { queryPath } from "../../../gateway/planning/stored-query.ts";
import type { Dataset } from "../../../model/manifest.ts";
import { messageOf } from "../../../model/problem.ts";
import { isTag } from "../../../sparql/languages.ts";
import { COMMON_PREFIXES } from "../../../sparql/prefixes.ts";
import { count, print, tell } from "../helpers/terminal.ts";
import type { Survey } from "./survey.ts";

interface Overview {
  classes: { id: string; label: string | null; instances: number; subclasses: number }[];
  root?: string;
  /** Those of its labels, the most used first. There are none if the config lists them already. */
  languages: string[];
}

const CLASSES_SUGGESTED = 5;

export async function overviewOf(survey: Survey, dataset: Dataset): Promise<Overview> {
  const languages = dataset.languages ? [] : await languagesOf(survey);
  const values = { pageSize: "1000", ...(languages[0] && { [LABEL_LANGUAGE]: languages[0] }) };
  const { rows: classes } = await survey<{ rows: Overview["classes"] }>("classes", values);
  const { rows: roots } = await survey<{ rows: { id: string; hasChildren: boolean }[] }>("roots");
  if (classes.length === 0) tell("It has no classes. `laces-gateway check --live` shows whether its graphs hold data.");
  return { classes, root: roots.find(({ hasChildren }) => hasChildren)?.id, languages };
}

/** The files do not depend on these, so a store that cannot count its labels still gets them. */
async function languagesOf(survey: Survey): Promise<string[]> {
  try {
    const tags = await survey<string[]>("languages", { column: "language" });
    return [...new Set(tags.filter(isTag).map((tag) => tag.toLowerCase()))].slice(0, MOST_LANGUAGES);
  } catch (error) {
    tell(`The languages of its labels could not be counted: ${messageOf(error)}`);
    return [];
  }
}

export function suggestLanguages({ languages }: Overview, { name }: Dataset, config: string): void {
  if (languages.length === 0) return;
  print(`\nAdd the languages of its labels to "${name}" in ${config}, with the one that you prefer first.`);
  print("A caller who names none then gets that one and no mix, and browsers share cached answers:");
  print(`    languages: [${languages.join(", ")}]`);
}

/** The largest of the data's own classes, as opposed to those of OWL, SHACL and the like. */
export function suggestClasses({ classes }: Overview): void {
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

export function callsToTry({ name }: Dataset, { classes, root }: Overview, folders: string[]): string[] {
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
