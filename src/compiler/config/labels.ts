import type { Dataset } from "../../model/manifest.ts";
import { expandedIri } from "../../sparql/prefixes.ts";
import type { Report } from "../faults/report.ts";
import { MOST_PROPERTIES } from "../queries/table-keys.ts";

type LabelSettings = Pick<Dataset, "languages" | "labelProperties">;

const MOST_LANGUAGES = 50;

/** A dataset's keys for labels, with the names of the properties written out. */
export function labelSettings(written: LabelSettings, prefixes: Record<string, string>, report: Report): LabelSettings {
  for (const [key, most] of [
    ["languages", MOST_LANGUAGES],
    ["labelProperties", MOST_PROPERTIES],
  ] as const) {
    const length = written[key]?.length ?? 1;
    if (length < 1 || length > most) report.at(key).fault(`List 1 to ${most}, or leave this out.`);
  }
  const advice = "Write a property's IRI, or a name with one of the dataset's prefixes, as in skos:prefLabel.";
  const labelProperties = written.labelProperties?.flatMap(
    (name, index) => expandedIri(name, [prefixes]) ?? report.at("labelProperties", index).fault(advice) ?? [],
  );
  return { languages: written.languages, labelProperties };
}
