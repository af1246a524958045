import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { eventually, launchBrowser, openPage, press, tabTo, type } from "./browser.ts";
import { button, cells, column, copy, facts, field, open, run, runSparql, signIn } from "./console.ts";
import { KEYS, MARKUP, SCRIPT_IRI, startProject } from "./project.ts";

const exec = promisify(execFile);

let browser;
let project;
beforeAll(async () => {
  [browser, project] = await Promise.all([launchBrowser(), startProject()]);
});
afterAll(() => Promise.all([browser.close(), project.stop()]));

async function openAs(role, view) {
  const page = await openPage(browser, project.gateway.url);
  await signIn(page, KEYS[role]);
  if (view) await open(page, view);
  return page;
}

const views = (page) => page.getByRole("navigation", { name: "Views" }).getByRole("link").allInnerTexts();

test("a wrong key is refused, a right one opens more, and no key is kept", async () => {
  const page = await openPage(browser, project.gateway.url);
  await type(field(page, "API key or token"), "wrong");
  await page.keyboard.press("Enter");
  await eventually(() => page.getByRole("alert").innerText()).toContain("401 unauthenticated");

  await signIn(page, ` ${KEYS.viewer} `);
  expect(await views(page)).toEqual(["Queries", "Browse", "SPARQL"]);
  expect(await page.evaluate(() => [localStorage.length, sessionStorage.length, document.cookie])).toEqual([0, 0, ""]);
  expect(page.url() + (await page.content())).not.toContain(KEYS.viewer);

  await press(button(page, "Sign out"));
  await eventually(() => views(page)).toEqual(["Queries"]);
});

test("a publisher picks a dataset, updates it, and reads it and an older version", async () => {
  const page = await openAs("manager");
  await press(field(page, "Dataset"), "ArrowDown");
  await open(page, "add");
  await run(page, { name: "Zwolle" }, "Run update");
  await facts(page).toContain("Updated");

  await open(page, "names");
  await run(page);
  await column(page, 0).toEqual(["Coëvorden", "Zwolle"]);
  await run(page, { version: "1" });
  await column(page, 0).toEqual(["Coevorden"]);
});

test("a viewer writes SPARQL in an editor that loads on demand and does not trap the keyboard", async () => {
  const page = await openAs("viewer");
  expect(page.requested).not.toContain("/console/editor.js");
  await open(page, "SPARQL");
  await runSparql(page, 'SELECT ?sign ?label { ?sign ex:label ?label FILTER (strstarts(?label, "<")) }');
  await eventually(() => cells(page)).toEqual([[SCRIPT_IRI, MARKUP]]);
  await tabTo(button(page, "Run"));

  await runSparql(page, "ASK { ex:s1 ex:width 1 }");
  await eventually(() => page.getByRole("region", { name: "Result" }).locator("pre").innerText()).toBe("true");
});

test("a faulty query's markup stays text, in the editor and in the refusal", async () => {
  const page = await openAs("viewer", "SPARQL");
  await runSparql(page, `SELECT * {\n  ?s ?p ${MARKUP} }`);
  await eventually(() => page.getByRole("alert").innerText()).toContain("400 bad-query");
  await page.locator(".parseErrorIcon").hover();
  expect(await page.locator("main img, main script").count()).toBe(0);
});

test("the copied code makes the same call, and holds no key", async () => {
  const page = await openAs("viewer", "SPARQL");
  const text = `it's $HOME \\"\`id\``;
  await runSparql(page, `SELECT ?x { BIND ("${text}" AS ?x) }`);
  const rows = [{ x: text.replace("\\", "") }];
  await eventually(() => cells(page)).toEqual([[rows[0].x]]);
  const [curl, script] = [await copy(page, "curl"), await copy(page, "fetch")];
  expect(curl + script).not.toContain(KEYS.viewer);

  const env = { PATH: process.env.PATH, GATEWAY_KEY: KEYS.viewer };
  const program = `const gatewayKey = process.env.GATEWAY_KEY;\n${script}\nconsole.log(JSON.stringify(result));`;
  const outputs = [
    exec("sh", ["-c", curl], { env }),
    exec(process.execPath, ["--input-type=module", "-e", program], { env }),
  ];
  for (const { stdout } of await Promise.all(outputs)) expect(JSON.parse(stdout).rows).toEqual(rows);
});

test("a manager sees what is cached, and purges it", async () => {
  const page = await openAs("manager", "search");
  await run(page, { text: "<img src=x>" });
  await facts(page).toContain("cache miss");
  await open(page, "Cache");
  await press(page.locator("summary", { hasText: "search" }));
  await eventually(() => page.locator("details[open] pre").innerText()).toContain("<img src=x>");

  await press(button(page, "Purge"));
  await facts(page).toMatch(/^0 entries.*Purged/s);
  await open(page, "Queries");
  await open(page, "search");
  await run(page, { text: "<img src=x>" });
  await facts(page).toContain("cache miss");
});

test("a manager sees each upstream's state", async () => {
  const page = await openAs("manager", "Status");
  expect((await cells(page)).map((row) => row.slice(0, 4))).toEqual([["hub", "laces", "reachable", "ok"]]);
});

test("without an anonymous caller it asks for a key, and a manager sees a token that the hub refuses", async () => {
  const closed = await startProject({ anonymous: false, apiKeys: [`sha256:${"a".repeat(64)}`] });
  onTestFinished(closed.stop);
  closed.hub.expire();
  const page = await openPage(browser, closed.gateway.url);
  await eventually(() => page.getByRole("main").innerText()).toContain("Enter an API key");

  await signIn(page, KEYS.manager);
  await open(page, "Status");
  await column(page, 3).toEqual(["refused"]);
});
