import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadManifest } from "../../src/runtimes/node/index.ts";
import { CONSTRUCT, startRelay } from "../results/relay.ts";
import { emptyFolder } from "../support/folders.ts";
import { PAGES, ROOT } from "../support/manual.ts";
import { command } from "./command.ts";

const PATH = "acme/roads/signs";

async function initialised(url) {
  const cwd = emptyFolder();
  expect(await command(["init", url], { cwd })).toMatchObject({ code: 0, stderr: "" });
  const { upstreams, datasets } = await loadManifest(join(cwd, "gateway.yaml"));
  return { url: upstreams[0].url, ...datasets[0] };
}

test("a new project passes check without a note, and has its deployment files", async () => {
  const cwd = emptyFolder();
  const { stdout } = await command(["init", "--dir", "my api"], { cwd });
  expect(stdout).toContain("laces-gateway sandbox --save-secret .env");

  const folder = join(cwd, "my api");
  expect(await command(["check"], { cwd: folder })).toMatchObject({ code: 0, stderr: "" });
  expect(readdirSync(folder)).toEqual(expect.arrayContaining([".gitignore", "infra", "package.json", "wrangler.toml"]));
  expect(statSync(join(folder, ".env")).mode & 0o777).toBe(0o600);
});

test.each([
  [`https://hub.laces.tech/${PATH}/sparql`, PATH],
  [`<http://hub.laces.tech/${PATH}/>`, PATH],
  [` hub.laces.tech/${PATH}/sparql?query=ASK%7B%7D `, PATH],
  [`http://hub.laces.tech/${PATH}/versions/02/sparql`, `${PATH}/versions/02`],
  [PATH, PATH],
])("%j fills in the upstream and the dataset", async (pasted, publication) => {
  expect(await initialised(pasted)).toMatchObject({ url: "https://hub.laces.tech", name: "signs", publication });
});

test("the graphs in a pasted URL become the dataset's", async () => {
  const graphs = new URLSearchParams([
    ["default-graph-uri", `http://hub.laces.tech/${PATH}`],
    ["default-graph-uri", "http://hub.laces.tech/acme/a/Coëvorden"],
    ["named-graph-uri", "https://hub.laces.tech/acme/b/coevorden"],
  ]);
  expect(await initialised(`https://hub.laces.tech/${PATH}/sparql?${graphs}`)).toMatchObject({
    graphs: [
      { alias: "coevorden", target: "acme/a/Coëvorden" },
      { alias: "coevorden-2", target: "acme/b/coevorden" },
    ],
    defaultGraphs: ["acme/a/Coëvorden"],
  });
});

test("a path that YAML would read as something else stays text", async () => {
  expect(await initialised("*acme/[roads]/007")).toMatchObject({ name: "007", publication: "*acme/[roads]/007" });
});

test.each(["https://hub.laces.tech/acme", `https://me:hunter2@hub.laces.tech/${PATH}`, `ftp://a.example/${PATH}`])(
  "%s is refused, and nothing is written",
  async (pasted) => {
    const cwd = emptyFolder();
    const { code, stderr } = await command(["init", pasted], { cwd });
    expect([code, readdirSync(cwd)]).toEqual([2, []]);
    expect(stderr).not.toContain("hunter2");
  },
);

test("nothing is overwritten", async () => {
  const cwd = emptyFolder();
  const own = [".env", ".gitignore", "package.json", "wrangler.toml"];
  for (const name of own) writeFileSync(join(cwd, name), "mine");
  expect((await command(["init"], { cwd })).stdout).toContain("Your .gitignore does not list .env");
  expect(own.map((name) => readFileSync(join(cwd, name), "utf8"))).toEqual(own.map(() => "mine"));

  const config = readFileSync(join(cwd, "gateway.yaml"), "utf8");
  expect(await command(["init", PATH], { cwd })).toMatchObject({ code: 1, stdout: "" });
  expect(readFileSync(join(cwd, "gateway.yaml"), "utf8")).toBe(config);
});

test.each(["data/roads/signs.ttl", "./data/roads/signs", "C:\\data\\roads\\signs.owl"])(
  "%j is no publication",
  async (path) => {
    const cwd = emptyFolder();
    const { code, stderr } = await command(["init", path], { cwd });
    expect([code, stderr, readdirSync(cwd)]).toEqual([2, expect.stringMatching(/sandbox.*kind: local/s), []]);
  },
);

test("git ignores each secret file that the manual and the help name", async () => {
  const cwd = emptyFolder();
  await command(["init"], { cwd });
  const texts = [...PAGES, "src/tools/cli/program.ts"].map((page) => readFileSync(ROOT + page, "utf8")).join("\n");
  const named = new Set(
    texts.match(/[\w-]*(?:token|secret|key)[\w-]*\.(?:json|pem|txt)\b|\.dev\.vars|(?<!\w)\.env\b/g),
  );
  expect(named).toContain("token.json");
  execFileSync("git", ["init", "--quiet"], { cwd });
  expect(`${execFileSync("git", ["check-ignore", ...named], { cwd })}`.trim().split("\n")).toEqual([...named]);
});

test("git ignores what the commands write, and no folder of queries with such a name", async () => {
  const cwd = emptyFolder();
  await command(["init"], { cwd });
  execFileSync("git", ["init", "--quiet"], { cwd });
  const paths = ["build/a.js", "results/a.csv", "queries/build/list.rq", "queries/results/list.rq"];
  expect(`${execFileSync("git", ["check-ignore", ...paths], { cwd })}`).toBe("build/a.js\nresults/a.csv\n");
});

test.each([
  ["localhost:8788", "--host localhost"],
  ["http://127.0.0.1:9000", "--port 9000"],
  ["http://[::1]:9000", "--host ::1 --port 9000"],
])("for a hub at %s, the sandbox is to be started with %s", async (hub, flags) => {
  const { stdout } = await command(["init", `${hub}/${PATH}`], { cwd: emptyFolder() });
  expect(stdout).toContain(`sandbox --save-secret .env ${flags}  `);
});

test("a new project shortens a graph's IRIs, and one without prefixes keeps them whole", async () => {
  const { prefixes } = await initialised(PATH);
  const label = "http://www.w3.org/2000/01/rdf-schema#label";
  const keysWith = async (prefixes) => {
    const relay = await startRelay({ prefixes });
    return (await relay("ntriples", `<urn:a> <${label}> "a" .`, { query: CONSTRUCT, format: "jsonld" })).text;
  };
  expect(prefixes).toHaveProperty("skos");
  expect(await keysWith(prefixes)).toContain('"rdfs:label"');
  expect(await keysWith({})).toContain(`"${label}"`);
});
