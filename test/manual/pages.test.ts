import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { PAGES, ROOT } from "../support/manual.ts";

const prose = (page) => readFileSync(join(ROOT, page), "utf8").replace(/^```.*?^```/gms, "");

/** As GitHub makes them. */
function anchorsOf(page) {
  const headings = prose(page).match(/(?<=^#+ ).*/gm);
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

function leadsSomewhere(link, page) {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), path) : page;
  return existsSync(join(ROOT, target)) && (anchor === undefined || anchorsOf(target).includes(anchor));
}

test.each(PAGES)("each link in %s leads to a file and a heading that exist", (page) => {
  const links = prose(page).match(/(?<=\]\()(?!https?:)[^)]+/g) ?? [];
  expect(links.filter((link) => !leadsSomewhere(link, page))).toEqual([]);
});

test("the README leads to every page", () => {
  const readme = prose("README.md");
  expect(PAGES.filter((page) => !readme.includes(`](${page})`))).toEqual(["README.md"]);
});

test("the architecture lists all that is in src/, and nothing else", () => {
  const [, tree] = /## The tree(.*?)\n## /s.exec(prose("docs/architecture.md"));
  const listed = tree.match(/^\| `[^|]+/gm).flatMap((cell) => cell.match(/[\w.-]+/g));
  const present = readdirSync(join(ROOT, "src")).filter((name) => !name.startsWith("."));
  expect(listed.sort()).toEqual(present.sort());
});

test("each file and folder that the architecture names exists", () => {
  const paths = prose("docs/architecture.md").match(/(?<=`)(?:src\/[\w./-]+|\w[\w-]*\/[\w-]+\.ts)(?=`)/g);
  expect(paths.length).toBeGreaterThan(20);
  const exists = (path) => existsSync(join(ROOT, path)) || existsSync(join(ROOT, "src/gateway", path));
  expect(paths.filter((path) => !exists(path))).toEqual([]);
});
