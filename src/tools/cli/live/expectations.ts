// What a hub must answer if it honours the graphs that a query states. It is learnt at each publication's own
// endpoint, where no graph needs stating.
import type { LacesUpstream } from "../../../model/manifest.ts";
import type { Platform } from "../../../model/platform.ts";
import { endpointUrl, graphIri } from "../../../sparql/publication-path.ts";
import { isIri, spellIri, spellLiteral } from "../../../sparql/terms.ts";
import { senderTo } from "./ask.ts";

/** A pattern that must have a solution. */
export interface Expectation {
  pattern(hub: LacesUpstream): string;
  /** Whether all the dataset's graphs are then stated as default graphs. */
  merged: boolean;
  /** What it means if there is no solution. */
  fault: string;
  /** Whether only a query for `GRAPH` on a dataset's sole publication would notice. */
  isMinor?: boolean;
}

interface JsonTerm {
  type: string;
  value: string;
  datatype?: string;
  "xml:lang"?: string;
}

const TRIPLE = "?s ?p ?o";
const COUNT = `SELECT (COUNT(*) AS ?n) { ${TRIPLE} }`;
const SAMPLE = `SELECT ${TRIPLE} { ${TRIPLE} FILTER (isBlank(?o) || STRLEN(STR(?o)) < 100) } LIMIT 500`;
/** How many triples of a sample are tried, to find one that another publication lacks. */
const CANDIDATES = 8;

export function hasSolution(pattern: string): string {
  return `SELECT (1 AS ?found) { ${pattern} } LIMIT 1`;
}

export async function expectationsOf(
  own: string,
  others: string[],
  hub: LacesUpstream,
  platform: Platform,
): Promise<Expectation[]> {
  const send = senderTo(hub, platform);
  const at = (path: string): Parameters<typeof send>[2] => ({ endpoint: endpointUrl(path, hub), graphs: [] });
  const holds = async (path: string, pattern: string): Promise<boolean> =>
    (await send("select", hasSolution(pattern), at(path))).rows.length > 0;
  const sampleOf = async (path: string): Promise<Set<string>> => {
    const { results } = await send<{ results: { bindings: Record<string, JsonTerm>[] } }>(
      "select",
      SAMPLE,
      at(path),
      "json",
    );
    return new Set(results.bindings.map((row) => ["s", "p", "o"].map((name) => spellTerm(name, row[name])).join(" ")));
  };
  const sizeOf = async (path: string): Promise<number> =>
    Number((await send("select", COUNT, at(path))).rows[0]?.n) || 0;

  /** A pattern that a merge matches only if `path` is in it, as far as anything sets that apart from `other`. */
  async function distinctivePattern(path: string, other: string): Promise<string> {
    const theirs = await sampleOf(other);
    const apart = [...(await sampleOf(path))].filter((triple) => !theirs.has(triple));
    for (const triple of apart.filter((_, index) => index % Math.ceil(apart.length / CANDIDATES) === 0)) {
      if (!(await holds(other, triple)) && (await holds(path, triple))) return triple;
    }
    return `{ ${COUNT} } FILTER (?n >= ${await sizeOf(path)})`;
  }

  const filled: string[] = [];
  for (const path of [own, ...others]) if (await holds(path, TRIPLE)) filled.push(path);
  const anything = (): string => (filled.includes(own) ? TRIPLE : "");
  const lost = `the default graph lacks triples of ${own}`;
  const expectations: Expectation[] = [{ pattern: anything, merged: false, fault: lost }];
  if (others.length > 0) expectations.push({ pattern: anything, merged: true, fault: lost });

  for (const path of filled.filter((one) => one !== own)) {
    const [theirs, ours] = [await distinctivePattern(path, own), await distinctivePattern(own, path)];
    expectations.push(
      { pattern: () => theirs, merged: true, fault: `${path} is not merged into the default graph` },
      { pattern: () => ours, merged: true, fault: lost },
    );
  }
  const isMinor = filled.every((path) => path === own);
  for (const path of filled) {
    const pattern = (setting: LacesUpstream): string => `GRAPH ${spellIri(graphIri(path, setting))} { ${TRIPLE} }`;
    // Parameters may take the place of FROM NAMED, so a graph that shows alone may not show beside a merge.
    for (const merged of others.length > 0 ? [false, true] : [false]) {
      expectations.push({ pattern, merged, fault: `GRAPH finds nothing in ${path}`, isMinor });
    }
  }
  return expectations;
}

/** A term that a query cannot name stays a variable. */
function spellTerm(variable: string, term: JsonTerm | undefined): string {
  if (term?.type === "literal")
    return spellLiteral(term.value, { language: term["xml:lang"], datatype: term.datatype });
  return term?.type === "uri" && isIri(term.value) ? spellIri(term.value) : `?${variable}`;
}
