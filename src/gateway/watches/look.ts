// One look at what a watch watches, past the cache.
import type { Lease } from "../../memory/budget.ts";
import { OBJECT } from "../../memory/weights.ts";
import { sha256Hex } from "../../model/encoding.ts";
import type { Watch } from "../../model/manifest.ts";
import type { Plan, Result } from "../../model/plan.ts";
import { digestOf, UnorderedDigest } from "../../results/changes/digest.ts";
import { itemsOf, textOf } from "../../results/changes/items.ts";
import { unpinned } from "../../sparql/publication-path.ts";
import { fetchWhole } from "../execution/changes.ts";
import { fetchResult } from "../execution/execute.ts";
import { named, type Services } from "../execution/services.ts";
import { ALL_PAGES } from "../planning/controls.ts";
import { type Call, planStoredQuery } from "../planning/stored-query.ts";
import { Demand, type Requester } from "../upstream/demand.ts";
import { listVersions } from "../versions/list.ts";

export interface Sight {
  /** A digest of what was asked. When a deploy changes that, another answer is no change in the data. */
  subject: string;
  /** A digest of the answer. */
  answer: string;
  /** The latest version's label, for a list of versions. */
  version?: string;
}

type Binding = Record<string, { type: string; value: string; datatype?: string; "xml:lang"?: string }>;

export async function look(watch: Watch, services: Services, requester: Requester): Promise<Sight> {
  const { dataset, upstream, queries } = named(services.datasets, watch.dataset);
  const demand = new Demand(requester);
  if (watch.query === undefined) {
    const path = unpinned(dataset.publication ?? "");
    const versions = await listVersions(path, named(services.upstreams, upstream.name), demand);
    const answer = await digest(versions.map(({ label, published }) => [label, published]));
    return { subject: await digest([upstream.url, path]), answer, version: versions[0]?.label };
  }

  const query = named(queries, watch.query);
  const call: Call = { values: query.paging ? [[ALL_PAGES, "true"]] : [], path: "" };
  const plan = planStoredQuery(query, { dataset, upstream, limits: services.manifest.limits }, call);
  // These formats keep every term whole, and are written as they are read.
  const format = query.form === "select" || query.form === "ask" ? "json" : "ntriples";
  const fetch = (one: Plan): Promise<Result> => fetchResult(one, services, demand);
  const memory = services.budget.lease("result", requester.caller);
  try {
    const result = await fetchWhole({ ...plan, output: { format } }, fetch, memory);
    const answer = await (query.form === "select" ? rowsDigest : linesDigest)(result, memory);
    // Not the statement, which a later release may spell in another way.
    const asked = [query.template.map(({ text }) => text), query.parameters.map((parameter) => parameter.default)];
    return {
      subject: await digest([plan.statement.endpoint, dataset.graphs, dataset.defaultGraphs, query.columns, asked]),
      answer,
    };
  } finally {
    memory.close();
  }
}

async function digest(value: unknown): Promise<string> {
  return (await sha256Hex(JSON.stringify(value))).slice(0, 32);
}

/** Neither the order of rows or columns counts, nor a blank node's label. */
async function rowsDigest(result: Result, memory: Lease): Promise<string> {
  const rows = new UnorderedDigest();
  for await (const bindings of itemsOf(result, memory)) {
    for (const binding of bindings as Binding[]) {
      const terms = Object.entries(binding).map(([name, { type, value, datatype, "xml:lang": language }]) =>
        JSON.stringify([name, type, type === "bnode" ? "" : value, datatype, language]),
      );
      rows.add(terms.sort().join());
    }
  }
  return String(rows);
}

/** For a graph, in which a store may repeat a triple, and for a boolean. */
async function linesDigest(result: Result, memory: Lease): Promise<string> {
  const triples = new UnorderedDigest();
  const seen = new Set<string>();
  const add = (line: string): void => {
    const identity = digestOf(line);
    if (line === "" || seen.has(identity)) return;
    seen.add(identity);
    memory.add(2 * OBJECT);
    triples.add(line.replace(/^_:\w+ /, "[] ").replace(/ _:\w+ \.$/, " [] ."));
  };
  let unfinished = "";
  for await (const text of textOf(result)) {
    const lines = text.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    for (const line of lines) add(line);
    await memory.pause();
  }
  add(unfinished);
  return String(triples);
}
