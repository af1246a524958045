import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { eventually, launchBrowser } from "../browser/browser.ts";
import { codeBlocks, ROOT } from "../support/manual.ts";
import { background, shell } from "./shell.ts";

const SLOW = 900_000;
const { name, version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

const scratch = mkdtempSync(join(tmpdir(), "laces-gateway-"));
const checkout = join(scratch, name);
const tarball = join(checkout, `${name}-${version}.tgz`);

/** One of this checkout's tools, on the Node that runs the tests. */
const tool = (command) => `"${process.execPath}" "${join(ROOT, "node_modules/.bin", command)}"`;

/** The lines of the README's two shell blocks, without their comments. */
const [DEMO, PROJECT, ...others] = codeBlocks("README.md", "sh").map(({ text }) =>
  text
    .trim()
    .replace(/ +# .*/g, "")
    .split("\n"),
);

const INSTALLS = { "npm pack": PROJECT[0], "a git URL": `npm install "git+${pathToFileURL(checkout)}"` };

const OFFLINE = {
  HOME: scratch,
  CI: "true",
  NO_COLOR: "1",
  WRANGLER_SEND_METRICS: "false",
  WRANGLER_SEND_ERROR_REPORTS: "false",
  // The banner is what looks for an update.
  WRANGLER_HIDE_BANNER: "true",
  CLOUDFLARE_CF_FETCH_ENABLED: "false",
};

/** Without its own `node_modules`, npm would install into any folder above that has a `package.json`. */
const makeEmpty = (folder) => mkdirSync(join(folder, "node_modules"), { recursive: true });

/** A folder beside the checkout that has the package. Installing is slow, so each is shared. */
async function installed(source) {
  const folder = join(scratch, source.replaceAll(" ", "-"));
  if (existsSync(folder)) return folder;
  makeEmpty(folder);
  await shell(INSTALLS[source], folder);
  return folder;
}

async function untilTheEnd(...start) {
  const running = await background(...start);
  onTestFinished(running.stop);
  return running.found;
}

// A repository of the working tree's files, so that nothing that git ignores can get into the package.
beforeAll(async () => {
  const paths = (await shell("git ls-files -z --cached --others --exclude-standard", ROOT)).split("\0");
  for (const path of paths.filter((path) => path && existsSync(join(ROOT, path)))) {
    cpSync(join(ROOT, path), join(checkout, path));
  }
  await shell("git init && git add . && git -c user.name=test -c user.email=test@example.org commit -m test", checkout);
  symlinkSync(join(ROOT, "node_modules"), join(checkout, "node_modules"));
  await shell("npm pack", checkout);
}, SLOW);
afterAll(() => rmSync(scratch, { recursive: true }));

test("publint has nothing to say of the package", async () => {
  expect(await shell(`${tool("publint")} run "${tarball}" --strict`, scratch)).toContain("All good");
});

test("the README has no commands but those that are run here", () => {
  expect(others).toEqual([]);
});

test("the README's first commands start the demo, which gives the answer that is shown", async () => {
  const [start, curl] = DEMO;
  // The checkout has the packages that `npm ci` installs.
  expect(start).toBe("npm ci && npm start");
  await untilTheEnd("npm start", checkout);
  expect(JSON.parse(await shell(curl, checkout))).toEqual(JSON.parse(codeBlocks("README.md", "json")[0].text));
});

test("the README leads from an empty folder to rows, on Node and in the built Worker", { timeout: SLOW }, async () => {
  const folder = await installed("npm pack");
  const steps = PROJECT.slice(1, -1);
  const output = {};
  for (const line of steps) {
    output[line] = await (line.endsWith("&") ? untilTheEnd(line.slice(0, -1), folder) : shell(line, folder));
  }
  expect(output["npx laces-gateway check --live"]).toContain("Everything that was tried works.");
  const curl = steps.find((line) => line.startsWith("curl"));
  const answer = JSON.parse(output[curl]);
  expect(answer.rows.length).toBeGreaterThan(0);

  // Wrangler needs a newer Node than the machine may have, so this checkout's stands in for an install.
  expect(PROJECT.at(-1)).toBe("npm install --save-dev wrangler && npx wrangler dev");
  const worker = await untilTheEnd(`${tool("wrangler")} dev`, folder, { ready: /Ready on (\S+)\s/, env: OFFLINE });
  const onNode = /http:\/\/[^/]+/.exec(curl)[0];
  expect(new URL(worker).port).not.toBe(new URL(onNode).port);
  expect(JSON.parse(await shell(curl.replace(onNode, worker), folder))).toEqual(answer);
});

test("the tutorial leads from an empty folder to a page with search and a tree", { timeout: SLOW }, async () => {
  const folder = join(scratch, "tutorial");
  makeEmpty(folder);
  const answers = [];
  for (const line of codeBlocks("docs/tutorial.md", "sh").flatMap(({ text }) => text.trim().split("\n"))) {
    const isServer = / (sandbox|serve|esbuild) /.test(line);
    const output = await (isServer
      ? untilTheEnd(line, folder, { ready: /(?:Listening on|Local:) +(\S+)\s/ })
      : shell(line, folder));
    if (line.startsWith("curl")) answers.push(JSON.parse(output));
    if (line.endsWith("--live")) expect(output).toContain("Everything that was tried works.");
  }
  expect(answers).toEqual(codeBlocks("docs/tutorial.md", "json").map(({ text }) => JSON.parse(text)));
  expect(existsSync(join(folder, "build/workers/index.js"))).toBe(true);

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const shown = (role) => eventually(() => page.getByRole(role).innerText());
  await page.goto("http://localhost:5173/");
  await page.getByText("Vehicle", { exact: true }).click();
  await page.getByText("Bicycle").click();
  await page.getByRole("link", { name: "Cargo bike" }).click();
  await shown("region").toContain("Pelican");
  await page.getByRole("searchbox").fill("van");
  await page.keyboard.press("Enter");
  await shown("region").toMatch(/1 found\s+Van/);
  await page.getByLabel("Language").selectOption("nl");
  await shown("region").toContain("Bestelwagen");
  await shown("navigation").toContain("Voertuig");
});

describe.each(Object.keys(INSTALLS))("installed in an empty folder from %s", (source) => {
  let folder;
  beforeAll(async () => {
    folder = await installed(source);
    cpSync(new URL("local", import.meta.url), join(folder, "local"), { recursive: true });
  }, SLOW);

  test("demo prints a curl line that returns rows, and serves the console", async () => {
    const curl = await untilTheEnd("npx laces-gateway demo --port 0", folder, { ready: /(curl .*)\n/ });
    expect(JSON.parse(await shell(curl, folder)).rows.length).toBeGreaterThan(0);
    expect(await (await fetch(new URL("/", /http[^']+/.exec(curl)[0]))).text()).toMatch(/<!doctype html>/i);
  });

  test("serve answers from a project's own files", async () => {
    const url = await untilTheEnd("npx laces-gateway serve --port 0 --config local/gateway.yaml", folder);
    expect(await (await fetch(`${url}/datasets/d/queries/numbers?column=n`)).json()).toEqual([1, 2]);
  });
});

test("a TypeScript project mounts the gateway in its own Hono app", { timeout: SLOW }, async () => {
  const folder = await installed("npm pack");
  cpSync(new URL("local", import.meta.url), join(folder, "local"), { recursive: true });
  cpSync(new URL("mount.mts", import.meta.url), join(folder, "mount.mts"));
  const types = `--typeRoots "${join(ROOT, "node_modules/@types")}" --types node`;
  await shell(`${tool("tsc")} mount.mts --strict --module nodenext --target es2023 ${types}`, folder);

  const [own, mounted] = JSON.parse(await shell("node mount.mjs", folder));
  expect(own).toBe("mine");
  expect(mounted).toMatchObject({ rows: [{ n: 1 }], next: "/linked/datasets/d/queries/numbers?pageSize=1&page=2" });
});
