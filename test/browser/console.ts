// What a user does in the console, by keyboard alone.
import { readFile } from "node:fs/promises";
import { eventually, press, type } from "./browser.ts";

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const field = (page, name) => page.getByLabel(name, { exact: true });
export const facts = (page) => eventually(() => page.getByRole("status").innerText());

/** The table's cells, row by row. */
export function cells(page) {
  return page
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
}

export function column(page, index) {
  return eventually(async () => (await cells(page)).map((row) => row[index]));
}

export async function signIn(page, key) {
  await type(field(page, "API key or token"), key);
  await page.keyboard.press("Enter");
  await button(page, "Sign out").waitFor();
}

/** Follows a link to a view or a stored query, and waits until it is shown. */
export async function open(page, name) {
  const link = page.getByRole("link").filter({ has: page.getByText(name, { exact: true }) });
  await press(link);
  await eventually(() => link.getAttribute("aria-current")).toBe("page");
}

export async function run(page, values = {}, label = "Run") {
  for (const [name, value] of Object.entries(values)) await type(field(page, name), value);
  await press(button(page, label));
}

export async function runSparql(page, text) {
  await type(page.getByRole("textbox", { name: "SPARQL" }), text);
  await page.keyboard.press("Control+Enter");
}

export async function download(page) {
  const [file] = await Promise.all([page.waitForEvent("download"), press(button(page, "Download"))]);
  const bytes = await readFile(await file.path());
  return { name: file.suggestedFilename(), bytes, text: `${bytes}` };
}

export async function copy(page, language) {
  await press(button(page, `Copy as ${language}`));
  await page.locator("pre", { hasText: language }).waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}
