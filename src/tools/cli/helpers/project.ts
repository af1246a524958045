import { unknown } from "../../../compiler/faults/advice.ts";
import type { Project } from "../../../compiler/load.ts";
import { describeFaults } from "../../../files/fault.ts";
import type { Dataset, Manifest } from "../../../model/manifest.ts";
import { tell, UsageError } from "./terminal.ts";

export function tellNotes({ notes }: Pick<Project, "notes">): void {
  if (notes.length > 0) tell(describeFaults(notes.map((note) => ({ ...note, message: `note: ${note.message}` }))));
}

/** The dataset that --dataset names, which may be left out when there is only one. */
export function chooseDataset({ datasets }: Manifest, name: string | undefined): Dataset {
  const names = datasets.map((dataset) => dataset.name);
  const [first] = name === undefined ? datasets : datasets.filter((dataset) => dataset.name === name);
  if (!first) throw new UsageError(name === undefined ? "The config has no dataset." : unknown("dataset", name, names));
  if (name === undefined && names.length > 1) throw new UsageError(`Choose with --dataset from: ${names.join(", ")}.`);
  return first;
}
