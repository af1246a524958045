import { type Selection, stateInFull } from "../../../sparql/guard/graphs.ts";
import type { AllowedGraphs } from "../../../sparql/guard/scope.ts";
import { spellIri } from "../../../sparql/terms.ts";
import { failureOf, refusesGraph } from "./ask.ts";

// Whether a store keeps to a stated dataset. That nothing shows proves little, since there may be nothing to show. So
// the proof takes a witness, a graph with data, which must show in each half when it is stated there, and not otherwise.

/** The value of a variable in the first solution of a pattern, if there is one. */
type First = (variable: string, pattern: string, dataset: Selection) => Promise<string | undefined>;

/** `alone` is for a store that must be told of a real graph, and shows no other. */
export type Outcome = { kind: "kept" | "alone" | "unproven" } | { kind: "broken"; faults: string[] };

const FAULTS = {
  namedLeak: "GRAPH ?g reads graphs that were not stated",
  namedBlind: "GRAPH ?g misses a graph that was stated",
  defaultLeak: "the default graph holds triples that were not stated",
  defaultBlind: "the default graph misses a graph that was stated",
};

const NOTHING: Selection = { merged: [], named: [] };
const TRIPLE = "?s ?p ?o";

/** How many of the witness's triples are searched for one that sets it apart from another graph. */
const SAMPLE = 1_000;

export async function prove(allowed: AllowedGraphs, first: First): Promise<Outcome> {
  if (allowed.laces) return besideGraph(allowed.laces.own, allowed.listed, first);
  // What the gateway itself states for an empty half.
  const empty = stateInFull(NOTHING, undefined, { ...allowed, listed: [] });
  const shown = await unlessRefused(first("p", TRIPLE, empty).then((value) => value !== undefined));
  const [listed] = allowed.listed;
  if (shown === undefined) return listed ? besideGraph(listed, allowed.listed, first) : { kind: "unproven" };

  const anyGraph = `GRAPH ?g { ${TRIPLE} }`;
  const faults = shown ? [FAULTS.defaultLeak] : [];
  if ((await first("g", anyGraph, empty)) !== undefined) faults.push(FAULTS.namedLeak);
  if (shown) return { kind: "broken", faults };

  const inDefault = async (merged: string[]): Promise<boolean> =>
    (await first("p", TRIPLE, { ...empty, merged })) !== undefined;
  let witness = listed && (await first("g", anyGraph, { ...empty, named: allowed.listed }));
  if (listed && !witness && (await inDefault(allowed.listed))) faults.push(FAULTS.namedBlind);
  witness ||= await unlessRefused(first("g", `${anyGraph} FILTER (isIRI(?g))`, NOTHING));

  const found = witness ? await unlessRefused(inDefault([witness])) : undefined;
  if (found === false) faults.push(FAULTS.defaultBlind);
  return faults.length > 0 ? { kind: "broken", faults } : { kind: found ? "kept" : "unproven" };
}

/** For a store that refuses an unknown graph, or always reads one of its own. `base` is stated in every request. */
async function besideGraph(base: string, listed: string[], first: First): Promise<Outcome> {
  const state = (merged: string[], named: string[]): Selection => ({ merged: [base, ...merged], named });
  const otherGraph = `GRAPH ?g { ${TRIPLE} } FILTER (isIRI(?g) && ?g != ${spellIri(base)})`;
  if ((await first("g", otherGraph, state([], [base]))) !== undefined) {
    return { kind: "broken", faults: [FAULTS.namedLeak] };
  }
  const others = listed.filter((graph) => graph !== base);
  const witness =
    (others.length > 0 && (await first("g", otherGraph, state([], others)))) ||
    (await unlessRefused(first("g", otherGraph, NOTHING)));
  if (!witness) return { kind: (await first("p", TRIPLE, state([], [base]))) === undefined ? "unproven" : "alone" };

  const sample = `{ SELECT ${TRIPLE} { GRAPH ${spellIri(witness)} { ${TRIPLE} } } LIMIT ${SAMPLE} }`;
  const apart = `${sample} FILTER NOT EXISTS { GRAPH ${spellIri(base)} { ${TRIPLE} } }`;
  const shows = async (pattern: string, merged: string[]): Promise<boolean> =>
    (await first("p", pattern, state(merged, [base, witness]))) !== undefined;
  if (!(await unlessRefused(shows(apart, [])))) return { kind: "unproven" };
  if (await shows(`${apart} ${TRIPLE}`, [])) return { kind: "broken", faults: [FAULTS.defaultLeak] };
  if (await shows(`${apart} ${TRIPLE}`, [witness])) return { kind: "kept" };
  return { kind: "broken", faults: [FAULTS.defaultBlind] };
}

/** An account with permissions on the listed graphs alone may be refused any other, and that is no fault. */
function unlessRefused<T>(answer: Promise<T>): Promise<T | undefined> {
  return answer.catch((error) => {
    if (refusesGraph(failureOf(error).status)) return undefined;
    throw error;
  });
}
