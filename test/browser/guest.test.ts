import { afterAll, beforeAll, expect, test } from "vitest";
import { eventually, launchBrowser, openPage, press } from "./browser.ts";
import { button, cells, column, download, facts, field, open, run } from "./console.ts";
import { MARKUP, SCRIPT_IRI, startProject } from "./project.ts";

let browser;
let project;
beforeAll(async () => {
  [browser, project] = await Promise.all([launchBrowser(), startProject()]);
});
afterAll(() => Promise.all([browser.close(), project.stop()]));

const widths = (from, to) =>
  Array.from({ length: Math.abs(to - from) + 1 }, (_, n) => `${from + n * Math.sign(to - from)}`);

async function openQuery(name, options) {
  const page = await openPage(browser, project.gateway.url, options);
  await open(page, name);
  return page;
}

test("a guest runs a stored query, and sees the time and what the cache did", async () => {
  const page = await openQuery("search");
  await run(page, { text: "Sign 42" });
  await facts(page).toMatch(/^1 row\s\d+ ms\scache miss$/);
  expect(await cells(page)).toEqual([["ex:s42", "Sign 42", "42"]]);

  await run(page);
  await facts(page).toContain("cache hit");
  expect(await page.getByRole("navigation", { name: "Views" }).innerText()).toBe("Queries");
  expect(page.requested).not.toContain("/console/editor.js");
});

test("markup and a javascript: IRI stay text, in data and in descriptions", async () => {
  const page = await openQuery("search");
  await run(page, { text: "<img" });
  await eventually(() => cells(page)).toEqual([[SCRIPT_IRI, MARKUP, "0"]]);
  expect(await page.getByRole("heading", { level: 2 }).innerText()).toBe(`Find signs ${MARKUP}`);
  expect(await page.locator("main img, main script, td *").count()).toBe(0);
});

test("the policy stops script that gets into the page all the same", async () => {
  const page = await browser.newPage();
  await page.goto(project.gateway.url);
  const refusal = page.waitForEvent("console", (message) => /Content.Security.Policy/i.test(message.text()));
  await page.evaluate(() =>
    document.body.insertAdjacentHTML("beforeend", '<img src="data:," onerror="window.ran = 1">'),
  );
  await refusal;
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
  await page.close();
});

test("a long result is paged, and sorted as a whole", async () => {
  const page = await openQuery("search");
  await run(page, { text: "Sign" });
  await column(page, 2).toEqual(widths(1, 50));
  await press(button(page, "Next"));
  await column(page, 2).toEqual(widths(51, 100));

  await press(button(page, "width"));
  await column(page, 2).toEqual(widths(1, 50));
  await page.keyboard.press("Enter");
  await column(page, 2).toEqual(widths(120, 71));
  expect(await page.getByRole("columnheader", { name: "width" }).getAttribute("aria-sort")).toBe("descending");
});

test("a query with pagination is paged by the gateway, and the focus stays on Next", async () => {
  const page = await openQuery("paged");
  await run(page);
  await press(button(page, "Next"));
  await column(page, 2).toEqual(widths(51, 100));
  await page.keyboard.press("Enter");
  await column(page, 2).toEqual(widths(101, 120));
  expect(await button(page, "Next").getAttribute("aria-disabled")).toBe("true");

  const { text } = await download(page);
  expect(text.trim().split("\r\n")).toHaveLength(121);
});

test("the form fits the parameters, and a refusal leads to its field", async () => {
  const page = await openQuery("typed");
  await press(field(page, "Sign 1"), "Space");
  await press(field(page, "Sign 3"), "Space");
  await run(page, { least: "2", code: "lower" });
  await eventually(() => page.getByRole("alert").innerText()).toContain("400 bad-parameter");
  expect(await field(page, "code").evaluate((node) => node === document.activeElement)).toBe(true);

  await run(page, { code: "UPPER" });
  await column(page, 1).toEqual(["Sign 3"]);
});

test("a download is in the chosen format, and its CSV keeps a formula as text", async () => {
  const page = await openQuery("search");
  await run(page, { text: "=1+1" });
  const csv = await download(page);
  expect(csv.name).toBe("search.csv");
  expect(csv.text).toMatch(/javascript:alert\(3\),"?'=1\+1 onerror"?,0/);

  await press(field(page, "Download format"), "j");
  const json = await download(page);
  expect(json.name).toBe("search.json");
  expect(JSON.parse(json.text).rows).toEqual([{ sign: SCRIPT_IRI, label: "=1+1 onerror", width: 0 }]);
});

test("a graph is shown as Turtle", async () => {
  const page = await openQuery("sign");
  await run(page, { sign: "ex:s7" });
  await eventually(() => page.locator("pre").innerText()).toMatch(/ex:s7 ex:label "Sign 7"/);
});

test("on a phone a wide table scrolls, and the page does not", async () => {
  const page = await openQuery("search", { viewport: { width: 360, height: 740 } });
  await run(page, { text: "onerror" });
  await facts(page).toContain("2 rows");
  const overflow = (selector) => page.locator(selector).evaluate((node) => node.scrollWidth - node.clientWidth);
  expect(await overflow(".scroll")).toBeGreaterThan(0);
  expect(await overflow("html")).toBe(0);
});
