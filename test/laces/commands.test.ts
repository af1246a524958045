import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { command } from "../cli/command.ts";
import { emptyFolder, projectFolder } from "../support/folders.ts";
import { codeBlocks } from "../support/manual.ts";
import { configOf, SIGNS, testHub } from "./project.ts";

const ON_A_TERMINAL = ["--import", "data:text/javascript,process.stdout.isTTY=true"];
const PAGE = "docs/versions-and-watches.md";
const [setUp] = codeBlocks(PAGE, "sh");
const [first, second] = [...setUp.text.matchAll(/^echo '(.*)' >/gm)].map(([, turtle]) => turtle);
const files = {
  "queries/names.rq": /^printf '(.*)' >/m.exec(setUp.text)[1].replaceAll("\\n", "\n"),
  "second.ttl": second,
};

async function open(publications = { [`${SIGNS}/versions/1`]: first }, sections) {
  const hub = await testHub({ publications });
  const cwd = await projectFolder(configOf(hub, sections), files);
  const run = (line, nodeOptions) => command(line.split(" "), { cwd, env: { TOKEN: hub.secret }, nodeOptions });
  return { hub, cwd, run };
}

test("the manual's example gives what it shows, and the commands list and export", async () => {
  const { cwd, run } = await open();
  for (const step of codeBlocks(PAGE, "console")[0].text.split("$ npx laces-gateway ").slice(1)) {
    const [line, ...output] = step.trim().split("\n");
    expect(await run(line, ON_A_TERMINAL)).toEqual({ code: 0, stdout: `${output.join("\n")}\n`, stderr: "" });
  }
  const [piped, drawn, json, csv, same, missing, again] = await Promise.all([
    run("versions"),
    run("versions", ON_A_TERMINAL),
    run("diff signs/names --from 1"),
    run("diff names --from 1 --to 2 --out changes.csv --exit-code"),
    run("diff names --from 2 --exit-code", ON_A_TERMINAL),
    run("diff names --from 9 --exit-code"),
    run("publish second.ttl --label 2"),
  ]);
  expect(JSON.parse(piped.stdout).versions).toMatchObject([{ label: "2", latest: true }, { label: "1" }]);
  expect(drawn.stdout).toMatch(/^2 +\S+Z +yes\n1 +\S+Z\n2 versions$/m);
  expect([json.code, JSON.parse(json.stdout)]).toEqual([0, JSON.parse(codeBlocks(PAGE, "json")[1].text)]);
  expect([csv.code, readFileSync(join(cwd, "changes.csv"), "utf8")]).toEqual([
    1,
    expect.stringMatching(/^change,id,name\r\nadded,/),
  ]);
  expect([same.code, same.stdout, missing.code]).toEqual([0, "No changes.\n", 2]);
  expect(again).toMatchObject({ code: 1, stderr: expect.stringMatching(/^conflict/) });
});

test("diff says so if the IRIs hold the label, also beside a file", async () => {
  const version = (label) => [`${SIGNS}/versions/${label}`, `<https://example.org/${label}/b6> <urn:name> "Yield" .`];
  const { run } = await open(Object.fromEntries(["5_0", "5_1"].map(version)));
  expect((await run("diff names --from 5_0 --out changes.xlsx")).stderr).toMatch(/IRIs hold the version's label/);
});

const watching = (every) => ({
  watches: {
    w: { every, versions: "signs", actions: [{ notify: { url: "https://ci.example.org/", secret: "NOTIFY" } }] },
  },
});

test("check --live tries the versions and a notification's secret, and no command starts a watch", async () => {
  const { hub, run } = await open(undefined, watching("1s"));
  expect((await run("query names")).code).toBe(0);
  expect(hub.requests).toHaveLength(1);
  const { stdout } = await run("check --live");
  expect(stdout).toMatch(/^ok +versions of signs: The hub lists 1 version, in the mode CUSTOM/m);
  expect(stdout).toMatch(/^FAILED +secret NOTIFY/m);
});

test("build takes no watch under a minute, and warns of deployment files without a schedule", async () => {
  const hasty = await open(undefined, watching("30s"));
  expect(await hasty.run("build")).toMatchObject({ code: 1, stderr: expect.stringContaining("watches.w.every") });
  expect(existsSync(join(hasty.cwd, "build"))).toBe(false);

  const { cwd, run } = await open(undefined, watching("5m"));
  const fresh = emptyFolder();
  await command(["init", "--dir", fresh]);
  const toml = readFileSync(join(fresh, "wrangler.toml"), "utf8");
  const warnings = async (text) => {
    writeFileSync(join(cwd, "wrangler.toml"), text);
    const { stdout, stderr } = await run("build --target workers");
    expect(stdout).toContain("NOTIFY, TOKEN");
    return stderr;
  };
  expect(await warnings(toml)).not.toContain("schedule");
  expect(await warnings(toml.replace("\ncrons", "\n# crons"))).toContain("wrangler.toml has no schedule");
});
