import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { startGateway } from "../support/gateway.ts";
import { eventually, launchBrowser, openPage, press, type } from "./browser.ts";
import { button, cells, field, signIn } from "./console.ts";
import { KEYS, MARKUP, startProject } from "./project.ts";

let browser;
let project;
beforeAll(async () => {
  [browser, project] = await Promise.all([launchBrowser(), startProject()]);
});
afterAll(() => Promise.all([browser.close(), project.stop()]));

const tree = (page) => page.getByRole("navigation", { name: "Classes" });
const branches = (page) => eventually(() => tree(page).getByRole("link").allInnerTexts());
const title = (page) => eventually(() => page.getByRole("heading", { level: 2 }).innerText());
const region = (page, name) => page.getByRole("region", { name, exact: true });
const crumbs = (page) =>
  eventually(() => page.getByRole("navigation", { name: "Breadcrumbs" }).getByRole("link").allInnerTexts());

describe.each([
  ["a guest, with the project's browse queries", "library"],
  ["a viewer, with no set-up", "bare", KEYS.viewer],
])("%s", (_, dataset, key) => {
  async function browse(values = "") {
    const page = await openPage(browser, `${project.gateway.url}/#/${dataset}/browse${values}`, { locale: "en-GB" });
    if (key) await signIn(page, key);
    return page;
  }

  test("opens the tree level by level, and data stays text in it", async () => {
    const page = await browse();
    await branches(page).toEqual(["Sign"]);
    await eventually(() => cells(page)).toContainEqual(["Sign", "0", "3"]);
    await press(button(page, "Below Sign"));
    await branches(page).toEqual(["Sign", MARKUP, "javascript:alert(3)", "Warning"]);
    const links = await page.locator("main a").evaluateAll((all) => all.map((link) => link.getAttribute("href")));
    expect(links.filter((href) => !href.startsWith("#/"))).toEqual([]);
    expect(await page.locator("main img, main script").count()).toBe(0);
  });

  test("searches, and gets a page with breadcrumbs, inherited properties and instances", async () => {
    const page = await browse();
    await type(field(page, "Search labels"), 'WILD"');
    await page.keyboard.press("Enter");
    await eventually(() => region(page, "Matches").innerText()).toContain("No label");
    await type(field(page, "Search labels"), "WILD");
    await page.keyboard.press("Enter");
    await press(region(page, "Matches").getByRole("link", { name: "Deer crossing" }));

    await title(page).toBe("Deer crossing");
    await crumbs(page).toEqual([dataset, "Sign", "Warning"]);
    await eventually(() => tree(page).locator("[aria-current]").allInnerTexts()).toEqual(["Deer crossing"]);
    expect(await region(page, "Properties").innerText()).toMatch(/Overstekend wild\s+nl/);
    await eventually(() => cells(page)).toEqual([
      [expect.stringMatching(/width$/), "", "1", "", expect.stringMatching(/Sign$/)],
    ]);

    await press(region(page, "Instances").getByRole("link", { name: "Post 7" }));
    await crumbs(page).toEqual([dataset, "Sign", "Warning", "Deer crossing"]);
  });

  test("switches language, and the address shows the same to someone else", async () => {
    const page = await browse("?id=https://example.org/Warning");
    await title(page).toBe("Warning");
    await field(page, "Language").selectOption({ label: "Dutch" });
    await title(page).toBe("Waarschuwing");
    await title(await browse(page.url().slice(page.url().indexOf("?")))).toBe("Waarschuwing");
  });

  test("gets breadcrumbs in a cycle, and an answer for what is not there", async () => {
    await crumbs(await browse("?id=https://example.org/Egg")).toEqual([dataset, expect.stringMatching(/Hen$/)]);
    const page = await browse("?id=https://example.org/Nothing");
    await eventually(() => region(page, "Properties").innerText()).toContain("says nothing about it");
  });
});

test("a step that a viewer copies works as a stored query", async () => {
  const page = await openPage(browser, `${project.gateway.url}/#/bare/browse?id=https://example.org/Warning`);
  await signIn(page, KEYS.viewer);
  await press(region(page, "Subclasses and narrower concepts").getByRole("button", { name: "Copy as stored query" }));
  await page.getByText("Copied.").waitFor();
  const file = await page.evaluate(() => navigator.clipboard.readText());

  const gateway = await startGateway({
    config: {
      upstreams: { hub: { kind: "laces", url: project.hub.url, auth: { scheme: "laces-token", secret: "TOKEN" } } },
      datasets: { d: { upstream: "hub", publication: "acme/roads/library", queries: "queries" } },
      callers: { anyone: { anonymous: true, grants: { d: "guest" } } },
    },
    files: { "queries/step.rq": file },
    secrets: { TOKEN: project.hub.secret },
  });
  onTestFinished(gateway.stop);
  const answer = await gateway.fetch("/datasets/d/queries/step?id=https://example.org/Warning&label-language=nl");
  expect((await answer.json()).rows).toEqual([
    { id: "https://example.org/Deer", hasChildren: false, label: "Overstekend wild" },
  ]);
});
