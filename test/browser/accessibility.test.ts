import axe from "axe-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser, openPage } from "./browser.ts";
import { signIn } from "./console.ts";
import { KEYS, startProject } from "./project.ts";

let browser;
let project;
beforeAll(async () => {
  [browser, project] = await Promise.all([launchBrowser(), startProject()]);
});
afterAll(() => Promise.all([browser.close(), project.stop()]));

/** Each view, with something that shows once it is whole. */
const VIEWS = {
  "signs/queries/typed": ".choices",
  "library/queries/names?": "td .tag",
  "library/queries/tree?": "td dl",
  "towns/queries/names?changes-since=1": "td .badge",
  "library/browse": "td a",
  "library/browse?id=https://example.org/Deer": ".tree [aria-current]",
  "library/sparql": ".CodeMirror",
  "library/cache": "td summary",
  "library/status": ".counts",
};

test.each([
  ["a laptop, in light", { viewport: { width: 1366, height: 768 }, colorScheme: "light" }],
  ["a phone, in dark", { viewport: { width: 360, height: 740 }, colorScheme: "dark" }],
])("on %s, axe-core finds no serious fault and no page is too wide", { timeout: 180_000 }, async (_, options) => {
  const page = await openPage(browser, project.gateway.url, options);
  await signIn(page, KEYS.manager);
  await page.evaluate(axe.source);
  const faults = [];
  for (const [route, selector] of Object.entries(VIEWS)) {
    await page.evaluate((hash) => location.assign(hash), `#/${route}`);
    await page.locator(selector).first().waitFor();
    const { violations } = await page.evaluate(() => window.axe.run({ preload: false }));
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    faults.push(...serious.map(({ id, nodes }) => `${route}: ${id} at ${nodes[0].html}`));
    if (await page.evaluate(() => document.documentElement.scrollWidth > innerWidth)) faults.push(`${route}: too wide`);
  }
  expect(faults).toEqual([]);
});
