import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { projectFolder } from "../support/folders.ts";
import { command } from "./command.ts";

const GOOD = "SELECT ?n { ?s <urn:n> ?n }";
const BAD = "SELECT ?n {";

const config = (queries) => ({
  upstreams: { files: { kind: "local", files: ["data.ttl"] } },
  datasets: { d: { upstream: "files", queries } },
  callers: { all: { anonymous: true, grants: { d: "guest" } } },
});

async function project(files, queries = "queries") {
  const inFolder = Object.entries(files).map(([name, text]) => [`queries/${name}`, text]);
  const cwd = await projectFolder(config(queries), {
    "data.ttl": "<urn:s> <urn:n> 1 .",
    ...Object.fromEntries(inFolder),
  });
  return { cwd, run: (...args) => command(args, { cwd }) };
}

test("query and run work beside a faulty file", async () => {
  const { cwd, run } = await project({ "good.rq": GOOD, "50% #1?.rq": GOOD, "bad.rq": BAD });
  expect(await run("query", "good")).toEqual({ code: 0, stdout: '{"columns":["n"],"rows":[{"n":1}]}', stderr: "" });
  expect(await run("query", "bad")).toMatchObject({ code: 1, stderr: expect.stringMatching(/^queries\/bad.rq:1:/) });

  const all = await run("run");
  expect(all).toMatchObject({ code: 1, stdout: expect.stringMatching(/^2 written .* 1 failed/) });
  expect(all.stderr).toContain("queries/bad.rq:1:");
  expect(readdirSync(join(cwd, "results")).sort()).toEqual(["50% #1?.json", "good.json"]);
});

test("serve and build refuse, with an ignore list that works when it is pasted", async () => {
  const files = { "count1.rq": GOOD, "count[1].rq": BAD, 'a (b)/"c", *.rq': BAD, "e\u0308.rq": BAD, "old.rq": BAD };
  const { cwd, run } = await project(files, { folder: "queries", ignore: "old.rq", placeholders: true });
  const served = await run("serve", "--port", "0");
  expect([served.code, await run("build")]).toEqual([1, served]);

  const { queries } = parse(served.stderr.split("\n\n").at(-1));
  expect(queries).toMatchObject({ placeholders: true });
  writeFileSync(join(cwd, "gateway.yaml"), stringify(config(queries)));
  expect(await run("check")).toMatchObject({ code: 0, stderr: "", stdout: expect.stringContaining("1 stored query") });
});

test("what is ignored has no route, and what is passed over has a note", async () => {
  const ignored = { "drafts/a/b.rq": BAD, "old count.rq": BAD, "x/y.tmp.rq": BAD, "attic/a.rq": BAD };
  const others = { "saved.rq.txt": GOOD, "#1.rq": GOOD, "notes.txt": "", "README.ru.txt": "", "good.rq~": BAD };
  const ignore = ["drafts/**", "old count.rq", "**/*.tmp.rq", ".\\attic\\", "gone"];
  const { run } = await project({ "good.rq": GOOD, ...ignored, ...others }, { folder: "queries", ignore });
  const { code, stdout, stderr } = await run("check");
  expect([code, stdout.match(/queries\/\S+/g)]).toEqual([0, ["queries/good"]]);
  expect(stderr.trim().split("\n")).toEqual([
    expect.stringMatching(/^gateway.yaml:.*note: .*ignore\[4\].*no file/),
    expect.stringMatching(/^queries\/#1.rq:.*note: .*passed over/),
    expect.stringMatching(/^queries\/saved.rq.txt:.*note: .*passed over/),
  ]);
});

test("a hundred files with undeclared prefixes give a short report, and one block to fill in", async () => {
  const files = Array.from({ length: 100 }, (_, index) => [`${index}.rq`, "ASK { ?s aa:p bb:o }"]);
  const { run } = await project({ ...Object.fromEntries(files), "z.rq": "PREFIX bb: <urn:b#> ASK {}" });
  const { code, stderr } = await run("check");
  const [faults, , block] = stderr.split("\n\n");
  expect([code, faults.split("\n").length]).toEqual([1, 4]);
  expect(parse(block)).toEqual({ prefixes: { aa: null, bb: "urn:b#" } });
});

test("query says what it wrote under an extension that names no format", async () => {
  const { cwd, run } = await project({ "good.rq": GOOD });
  expect((await run("query", "good", "--out", "x.xls")).stderr).toMatch(/"\.xls" names no format.*JSON/);
  expect(JSON.parse(readFileSync(join(cwd, "x.xls"))).rows).toEqual([{ n: 1 }]);
  expect((await run("query", "good", "--out", "x.CSV")).stderr).toBe("");
});

test("a bare name on the command line is true, also where an empty value is none", async () => {
  const files = { "flag.rq": "SELECT (?_on_boolean AS ?v) {}" };
  const { run } = await project(files, { folder: "queries", emptyValues: "absent" });
  expect((await run("query", "flag", "on", "column=v")).stdout).toBe("[true]");
});
