// Config to paste, which gets a folder with faulty query files going.
import type { Fault } from "../../files/fault.ts";
import type { QueryOptions } from "../../model/manifest.ts";
import { yamlScalar } from "./yaml-source.ts";

/** What is wrong in one dataset's folder. */
export interface FaultyFolder {
  dataset: string;
  settings: QueryOptions & { folder: string; ignore: string[] };
  /** `path` is from the folder. */
  files: { name: string; path: string; faults: Fault[] }[];
  /** The prefixes that its sound files declare. */
  declared: Record<string, string>[];
}

export function prefixAdvice({ dataset, files, declared }: FaultyFolder): string[] {
  const undeclared = new Set(files.flatMap(({ faults }) => faults.flatMap(({ prefix }) => prefix ?? [])));
  if (undeclared.size === 0) return [];
  const lines = [...undeclared].sort().map((prefix) => {
    const [iri, ...rivals] = new Set(declared.flatMap((set) => (Object.hasOwn(set, prefix) ? [set[prefix]] : [])));
    const known = iri !== undefined && rivals.length === 0;
    return `      ${yamlScalar(prefix)}: ${known ? `${yamlScalar(iri)}  # as in other files` : "# its IRI"}`;
  });
  const lead = `Declare each prefix in the files that use it, or once under datasets.${dataset} in the config:`;
  return [[lead, "", "    prefixes:", ...lines].join("\n")];
}

export function ignoreAdvice({ dataset, settings: { folder, ignore, ...options }, files }: FaultyFolder): string {
  const paths = [...ignore, ...files.map(({ path }) => path)].map((path) => JSON.stringify(path));
  const these = files.length === 1 ? "the faulty file" : `the ${files.length} faulty files`;
  return [
    `To go on without ${these}, write this under datasets.${dataset} in the config:`,
    "",
    "    queries:",
    ...Object.entries({ folder, ...options }).map(([key, value]) => `      ${key}: ${yamlScalar(value)}`),
    `      ignore: [${paths.join(", ")}]`,
  ].join("\n");
}
