import { unzipSync } from "fflate";
import { afterAll, beforeAll, expect, test } from "vitest";
import { eventually, launchBrowser, openPage, press, tabTo, type } from "./browser.ts";
import { button, cells, column, download, facts, field, run, runSparql, signIn } from "./console.ts";
import { KEYS, startProject } from "./project.ts";

let browser;
let project;
beforeAll(async () => {
  [browser, project] = await Promise.all([launchBrowser(), startProject()]);
});
afterAll(() => Promise.all([browser.close(), project.stop()]));

const LAPTOP = { viewport: { width: 1366, height: 768 } };

async function at(route, key) {
  const page = await openPage(browser, `${project.gateway.url}/#/${route}`, LAPTOP);
  if (key) await signIn(page, key);
  return page;
}

const first = (page, index) => eventually(async () => (await cells(page))[0]?.[index]);
const rowsInView = (page) =>
  eventually(() =>
    page
      .locator("tbody tr")
      .evaluateAll((rows) => rows.filter((row) => row.getBoundingClientRect().bottom <= innerHeight).length),
  );

test("the gateway sorts and counts, and a link holds the order and the page", async () => {
  const page = await at("signs/queries/sorted");
  await run(page);
  await facts(page).toContain("120 rows");
  await press(button(page, "width"));
  await eventually(() => page.url()).toContain("sort-by=width");
  await facts(page).toContain("120 rows");
  await page.keyboard.press("Enter");
  await first(page, 2).toBe("120");
  await press(button(page, "Next"));
  await first(page, 2).toBe("70");

  const other = await at(page.url().split("#/")[1]);
  await first(other, 2).toBe("70");
  expect(await other.locator(".pager").innerText()).toContain("Page 2 of 3");
});

test("a link holds a query's values, and the back button brings the earlier ones", async () => {
  const page = await at("signs/queries/search?text=Sign+42");
  await column(page, 1).toEqual(["Sign 42"]);
  await run(page, { text: "Sign 43" });
  await column(page, 1).toEqual(["Sign 43"]);
  await page.goBack();
  await column(page, 1).toEqual(["Sign 42"]);
  expect(await field(page, "text").inputValue()).toBe("Sign 42");
});

test("a link fills in an update, and does not run it", async () => {
  const page = await at("towns/queries/add?name=Ede", KEYS.manager);
  expect(await field(page, "name").inputValue()).toBe("Ede");
  await run(page, { name: "Epe" }, "Run update");
  await facts(page).toContain("Updated");
  expect(page.requested.filter((path) => path.endsWith("/add"))).toHaveLength(1);
});

test("a download has all pages in their order, also as a workbook", async () => {
  const page = await at("signs/queries/sorted?sort-by=-width&page=2");
  const lines = (await download(page)).text.trim().split("\r\n");
  expect([lines.length, lines[1]]).toEqual([121, "https://example.org/s120,Sign 120,120"]);
  await press(field(page, "Download format"), "e");
  const { name, bytes } = await download(page);
  expect(name).toBe("sorted.xlsx");
  expect(`${Buffer.from(unzipSync(bytes)["xl/worksheets/sheet1.xml"])}`.match(/<row /g)).toHaveLength(121);
});

test("the filter narrows the rows", async () => {
  const page = await at("signs/queries/search?text=Sign");
  await type(field(page, "Filter rows"), "sign 11");
  await column(page, 2).toEqual(["11", ...Array.from({ length: 10 }, (_, n) => `11${n}`)]);
});

test("texts show their language, and an IRI is short and leads to Browse", async () => {
  const page = await at("library/queries/names?");
  await eventually(() => page.locator("td .tag").allInnerTexts()).toEqual(["en", "nl"]);
  await press(page.getByRole("link", { name: "ex:Deer" }).first());
  await eventually(() => page.getByRole("heading", { level: 2 }).innerText()).toBe("Deer crossing");
});

test("a nested row takes one line until it is opened", async () => {
  const page = await at("library/queries/tree?");
  const row = page.locator("tbody tr");
  await tabTo(row);
  const height = async () => (await row.boundingBox()).height;
  expect(await row.innerText()).toMatch(/^ex:Warning\sid\s?ex:Deer$/);
  const closed = await height();
  await page.keyboard.press("Enter");
  expect(await height()).toBeGreaterThan(1.4 * closed);
});

test("on a laptop, ten rows are in view after Run", async () => {
  const page = await at("signs/queries/search", KEYS.viewer);
  await run(page, { text: "Sign" });
  await rowsInView(page).toBeGreaterThanOrEqual(10);
  await page.evaluate(() => location.assign("#/signs/sparql"));
  await runSparql(page, `SELECT * ${"\n".repeat(12)} { ?s ?p ?o }`);
  await facts(page).toContain("243 rows");
  await rowsInView(page).toBeGreaterThanOrEqual(10);
});

test("a long list of queries is grouped by folder, and can be searched", async () => {
  const page = await at("library/queries");
  const shown = () => eventually(() => page.locator(".queries a:visible strong").allInnerTexts());
  await shown().toEqual(["names", "tree"]);
  await type(field(page, "Find a query"), "breadcrumbs");
  await shown().toEqual(["ancestors"]);
});

test("the editor completes the dataset's prefixes, classes and properties", async () => {
  const page = await at("library/sparql", KEYS.viewer);
  const hints = () => eventually(() => page.locator(".CodeMirror-hint").allInnerTexts());
  await type(page.getByRole("textbox", { name: "SPARQL" }), "ASK { ?s a ");
  await page.keyboard.type("ex", { delay: 50 });
  await hints().toEqual(["ex:"]);
  await page.keyboard.type(":W", { delay: 50 });
  await hints().toEqual(["ex:Warning"]);
  await page.keyboard.press("Enter");
  await page.keyboard.type(" ; skos:p", { delay: 50 });
  await hints().toEqual(["skos:prefLabel"]);
});

test("the versions are offered, and what changed since one is shown", async () => {
  const page = await at("towns/queries/names", KEYS.viewer);
  await eventually(() => page.locator("datalist option").evaluateAll((all) => all.map(({ value }) => value))).toEqual([
    "2",
    "1",
  ]);
  await run(page, { "changes-since": "1" });
  await eventually(() => cells(page)).toEqual(
    expect.arrayContaining([
      ["added", "Coëvorden"],
      ["removed", "Coevorden"],
    ]),
  );
});
