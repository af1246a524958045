import type { Changes } from "./compare.ts";

export const VERSIONED_IRIS =
  "The IRIs hold the version's label, so every row that has one differs. Compare columns that do not, such as a code.";

const IRI = /"(?:https?:\/\/|urn:)[^"\s]{1,500}/g;
/** How many rows are searched for a namespace. */
const SAMPLE = 20;

/** Whether most old rows have an IRI in a namespace with the label, which no new row has. */
export function holdsLabel({ added, removed, changed, unchanged }: Changes, label: string): boolean {
  const old = [...removed, ...changed.map(({ before }) => before)];
  const fresh = [...added, ...changed.map(({ after }) => after)];
  const namespaces = new Set(old.slice(0, SAMPLE).flatMap((row) => namespacesIn(row, label)));
  return [...namespaces].slice(0, SAMPLE).some((namespace) => {
    const holds = (row: string): boolean => row.includes(namespace);
    return fresh.length > 0 && !fresh.some(holds) && 2 * old.filter(holds).length > old.length + unchanged;
  });
}

/** The start of each IRI, up to a part that is the label. In the last part, `1` is more likely a thing's number. */
function namespacesIn(row: string, label: string): string[] {
  const part = new RegExp(`(?<=[/:_-]v?)${label.replace(/[^\w-]/g, "\\$&")}[/#:_-]`, "g");
  return [...row.matchAll(IRI)].flatMap(([iri]) =>
    Array.from(iri.matchAll(part), (found) => iri.slice(0, found.index + found[0].length)),
  );
}
