import { join } from "node:path";
import { expect, test } from "vitest";
import { loadProject } from "../../src/compiler/load.ts";
import { projectFolder } from "../support/folders.ts";
import { faultsOf, HUB, load } from "./project.ts";

const dataset = (keys) =>
  `${HUB}datasets:\n  d: ${JSON.stringify({ upstream: "hub", publication: "a/b/c", ...keys })}\n`;

test.each([
  ["5 min", 300_000],
  ["2 Hours", 7_200_000],
  ["30sec", 30_000],
  ["1\u00A0day", 86_400_000],
  ["1 week", 604_800_000],
])("the duration %j is read", async (ttl, milliseconds) => {
  expect((await load(dataset({ cache: { ttl } }))).datasets[0].cache.ttl).toBe(milliseconds);
});

test.each(["5M", "1 month", "5", "1,5h"])("the duration %j is in doubt, and is refused", async (ttl) => {
  expect(await faultsOf(dataset({ cache: { ttl } }))).toEqual([expect.stringContaining("Write a duration")]);
});

test.each(["600/min", "600 per minute", "600 / 60 seconds"])("the rate limit %j is read", async (rateLimit) => {
  const { callers } = await load(
    `${dataset()}callers:\n  c: { anonymous: true, rateLimit: ${rateLimit}, grants: { d: guest } }`,
  );
  expect(callers[0].rateLimit).toEqual({ requests: 600, period: 60_000 });
});

test("a size may be in words, but not in what might be bits", async () => {
  expect((await load(`${HUB}limits: { bodySize: 2 megabytes }`)).limits.bodySize).toBe(2_000_000);
  expect(await faultsOf(`${HUB}limits: { bodySize: 2Mb }`)).toEqual([expect.stringContaining("Write a size")]);
});

test("a graph in a pasted URL has a note until it is listed", async () => {
  const hub = "https://hub.example.org";
  const publication = `${hub}/a/b/c/sparql?default-graph-uri=${hub}/a/b/c&default-graph-uri=${encodeURIComponent(`${hub}/a/b/terms`)}`;
  const notesOn = async (keys) => {
    const { notes } = await loadProject(join(await projectFolder(dataset({ publication, ...keys })), "gateway.yaml"));
    return notes.map(({ message }) => message);
  };
  const graphs = { terms: "a/b/terms" };
  expect(await notesOn({})).toEqual([expect.stringMatching(/a\/b\/terms is left out.*"graphs"/)]);
  expect(await notesOn({ graphs })).toEqual([expect.stringContaining('"defaultGraphs"')]);
  expect(await notesOn({ graphs, defaultGraphs: ["terms"] })).toEqual([]);
});

test("the options of a folder leave a dataset's cache entries as they are", async () => {
  const revision = async (queries) => (await load(dataset({ queries }), { "q/a.rq": "ASK {}" })).datasets[0].revision;
  expect(await revision({ folder: "q", ignore: "b.rq", vendorSyntax: true })).toBe(await revision("q"));
});

test("a choice may be in any letter case, and a description may be empty", async () => {
  const config = `upstreams:
  store: { kind: SPARQL, url: "https://example.org/sparql", queryMethod: GET }
datasets:
  d: { upstream: store, description: , queries: { folder: q, emptyValues: Absent } }
callers:
  c: { anonymous: true, grants: { d: Guest } }`;
  expect(await load(config, { "q/a.rq": "ASK {}" })).toMatchObject({
    upstreams: [{ kind: "sparql", queryMethod: "get" }],
    datasets: [{ queryOptions: { emptyValues: "absent" } }],
    callers: [{ grants: [{ role: "guest" }] }],
  });
});

test("a number or a flag may be in quotes, as a template writes it", async () => {
  const manifest = await load(`${dataset({ versions: "true" })}limits: { nesting: "150" }\nconsole: "False"`);
  expect(manifest).toMatchObject({ datasets: [{ versions: true }], limits: { nesting: 150 }, console: false });
  expect(await faultsOf(`${HUB}limits: { nesting: "0" }\nconsole: "no"`)).toEqual([
    expect.stringContaining("from 1 to 1000"),
    expect.stringContaining("true or false"),
  ]);
});

test("a file that was copied with its Markdown fence is read, and its lines keep their numbers", async () => {
  const fenced = (language, text) => `\`\`\`${language}\n${text}\n\`\`\`\n`;
  const files = { "q/a.rq": fenced("sparql", "ASK {}"), "q/b.rq": fenced("", "ASK { ?s }") };
  expect(await faultsOf(fenced("yaml", dataset({ queries: "q" })), files)).toEqual([
    expect.stringMatching(/^q\/b.rq:2:10 /),
  ]);
});
