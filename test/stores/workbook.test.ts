import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { command } from "../cli/command.ts";
import { ASK, column, results, startRelay, text, typed, uri } from "../results/relay.ts";
import { projectFolder } from "../support/folders.ts";
import { RUNTIMES, startGateway } from "../support/gateway.ts";

const READER = fileURLToPath(new URL("read-workbook.py", import.meta.url));
const open = (input) => JSON.parse(execFileSync("/usr/bin/python3", [READER], { input, maxBuffer: 1e8 }));

const relay = await startRelay();
const sheetFor = async (body, options) =>
  open((await relay("json", body, { format: "xlsx", ...options })).bytes).Result;

const CELLS = [
  [text("=1+1"), ["s", "=1+1"]],
  [text("@SUM(A1)"), ["s", "@SUM(A1)"]],
  [text(' <Coëvorden> & "道"\r\n😀 ', { "xml:lang": "nl" }), ["s", ' <Coëvorden> & "道"\r\n😀 ']],
  [text("007"), ["s", "007"]],
  [text("a\u0001b"), ["s", "a_x0001_b"]],
  [uri("https://example.org/?a&b"), ["s", "https://example.org/?a&b"]],
  [{ type: "bnode", value: "n1" }, ["s", "_:b0"]],
  [typed("-12", "integer"), ["n", -12]],
  [typed("1.50", "decimal"), ["n", 1.5]],
  [typed("1.5E300", "double"), ["n", 1.5e300]],
  [typed("123456789012345", "long"), ["n", 123456789012345]],
  [typed("1234567890123456", "long"), ["s", "1234567890123456"]],
  [typed("INF", "double"), ["s", "INF"]],
  [typed("0", "boolean"), ["b", false]],
  [typed("2026-03-01+02:00", "date"), ["d", "2026-03-01T00:00:00"]],
  [typed("2026-03-01T09:30:15", "dateTime"), ["d", "2026-03-01T09:30:15"]],
  [typed("2026-03-01T00:30:00+01:00", "dateTime"), ["d", "2026-02-28T23:30:00"]],
  [typed("2026-02-30", "date"), ["s", "2026-02-30"]],
  [typed("1850-01-01", "date"), ["s", "1850-01-01"]],
  [typed("soon", "dateTime"), ["s", "soon"]],
];

test("each term keeps its type, and no text is a formula", async () => {
  const { rows } = await sheetFor(column(...CELLS.map(([term]) => term)));
  expect(rows.flat()).toEqual([["s", "x"], ...CELLS.map(([, cell]) => cell)]);
});

test("the heading is frozen, columns fit their content, and what is unbound is empty", async () => {
  const sheet = await sheetFor(results(["a", "b", "c"], [{ a: text("x".repeat(30)), c: text("y".repeat(500)) }]));
  expect(sheet).toMatchObject({ frozen: "A2", widths: [33, 9, 70] });
  expect(sheet.rows[1][1]).toBe(false);
});

test("a long and wide table is whole", async () => {
  const names = Array.from({ length: 60 }, (_, index) => `c${index}`);
  const row = (number) => Object.fromEntries(names.map((name) => [name, text(`${name} ${number}`)]));
  const { rows } = await sheetFor(
    results(
      names,
      Array.from({ length: 300 }, (_, number) => row(number)),
    ),
  );
  expect([rows.length, rows[300].length, rows[300][59]]).toEqual([301, 60, ["s", "c59 299"]]);
});

test("no rows, no columns and a boolean each make a sheet", async () => {
  expect((await sheetFor(column())).rows).toEqual([[["s", "x"]]]);
  expect((await sheetFor(results([], [{}]))).rows).toEqual([]);
  expect((await sheetFor('{"boolean": true}', { query: ASK })).rows).toEqual([[["s", "boolean"]], [["b", true]]]);
});

const LONG = "a very long name for a query, of which a sheet holds the start";
const config = {
  upstreams: { files: { kind: "local", files: ["towns.ttl"] } },
  datasets: { towns: { upstream: "files", queries: "queries" } },
  callers: { anyone: { anonymous: true, grants: { towns: "guest" } } },
};
const NAMES = "SELECT ?name { ?town <urn:name> ?name }";
const files = {
  "towns.ttl": '<urn:a> <urn:name> "Ede" .',
  "queries/names.rq": NAMES,
  "queries/graph.rq": "CONSTRUCT WHERE { ?s ?p ?o }",
  [`queries/more/${LONG.replace(/\W+/g, "-")}-1.rq`]: NAMES,
  [`queries/more/${LONG.replace(/\W+/g, "-")}-2.rq`]: "ASK { }",
};
const EDE = [[["s", "name"]], [["s", "Ede"]]];

test.each(RUNTIMES)("on %s it is a download, also from the cache", async (runtime) => {
  const gateway = await startGateway({ runtime, config, files });
  onTestFinished(gateway.stop);
  for (const state of ["fwd=miss", "hit"]) {
    const { headers, bytes } = await gateway.raw("/datasets/towns/queries/names?format=xlsx");
    expect(headers["cache-status"]).toContain(state);
    expect(headers["content-disposition"]).toContain('attachment; filename="names.xlsx"');
    expect(open(bytes).Result.rows).toEqual(EDE);
  }
});

test("the commands write a workbook for each query, or one for all", async () => {
  const cwd = await projectFolder(config, files);
  const read = (path) => open(readFileSync(join(cwd, path)));
  for (const args of ["query names --out one.xlsx", "run --format xlsx", "run --out all.xlsx"]) {
    expect(await command(args.split(" "), { cwd })).toMatchObject({ code: 0 });
  }
  expect(read("one.xlsx").Result.rows).toEqual(EDE);
  expect(readdirSync(join(cwd, "results"))).toEqual(["graph.jsonld", "more", "names.xlsx"]);
  const all = read("all.xlsx");
  expect(Object.keys(all)).toEqual(["more-a-very-long-name-for-a-que", "more-a-very-long-name-for-a (2)", "names"]);
  expect(all.names.rows).toEqual(EDE);
});
