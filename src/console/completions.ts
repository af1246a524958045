// What the SPARQL editor offers while a name is typed.
import { COMMON_PREFIXES } from "../sparql/prefixes.ts";
import { type Dataset, select } from "./common/api.ts";
import { prefixed } from "./common/iri.ts";

const MOST_OFFERED = 50;

const CLASSES = `SELECT DISTINCT ?term {
  { [] a ?term } UNION { ?term <${COMMON_PREFIXES.rdfs}subClassOf> [] } FILTER (isIRI(?term))
} LIMIT 5000`;
const PROPERTIES = "SELECT DISTINCT ?term { [] ?term [] } LIMIT 2000";

/** Gives what a half-typed name could be. The dataset is asked for its terms once, when they are first needed. */
export function completionsFor(dataset: Dataset): (typed: string, wantsClass: boolean) => Promise<string[]> {
  const prefixes = Object.keys({ ...dataset.prefixes, ...COMMON_PREFIXES }).map((prefix) => `${prefix}:`);
  const namesFrom = (query: string): Promise<string[]> =>
    select<{ term: string }>(dataset, query).then(
      (rows) => rows.map(({ term }) => prefixed(term, dataset.prefixes) ?? `<${term}>`).sort(),
      () => [],
    );
  let terms: Promise<[string[], string[]]> | undefined;

  return async (typed, wantsClass) => {
    if (!/[:<]/.test(typed)) return prefixes.filter((prefix) => prefix.startsWith(typed));
    terms ??= Promise.all([namesFrom(CLASSES), namesFrom(PROPERTIES)]);
    const [classes, properties] = await terms;
    const wanted = typed.toLowerCase();
    // After `<`, any part of an IRI will do, since its start is the part that nobody remembers.
    const fits = (name: string): boolean =>
      typed.startsWith("<") ? name.toLowerCase().includes(wanted.slice(1)) : name.toLowerCase().startsWith(wanted);
    const found = (wantsClass ? [...classes, ...properties] : [...properties, ...classes]).filter(fits);
    return found.includes(typed) ? [] : found.slice(0, MOST_OFFERED);
  };
}
