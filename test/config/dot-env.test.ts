import { join } from "node:path";
import { expect, test } from "vitest";
import { nodePlatform } from "../../src/runtimes/node/index.ts";
import { projectFolder } from "../support/folders.ts";

const LOGIN = { username: "o'brien", password: 'p#ss "w\\rd" # }' };
const JSON_LINE = JSON.stringify(LOGIN);
const JSON_LINES = JSON.stringify({ ...LOGIN, extra: { nested: true } }, null, 2);
const PEM = "-----BEGIN EXAMPLE-----\nAAAA\nBB==\n-----END EXAMPLE-----";

async function secretsIn(content) {
  const folder = await projectFolder("", { ".env": content });
  return nodePlatform({ config: join(folder, "gateway.yaml"), env: {} }).secret;
}

test.each([
  ["A=plain", "plain"],
  ["  export A = plain  # a comment", "plain"],
  ["A=pa#ss=", "pa#ss="],
  ["A='$HOME #1' # a comment", "$HOME #1"],
  ['A="two words"', "two words"],
  ['A="{brace"', "{brace"],
  ["A=first\nA=last", "last"],
  ["not an assignment\nA=plain", "plain"],
  ["# A=commented", undefined],
  ["A= ", undefined],
  ["A= # to do", undefined],
  [`A=${JSON_LINE}`, JSON_LINE],
  [`A='${JSON_LINE}'`, JSON_LINE],
  [`A="${JSON_LINE}"`, JSON_LINE],
  [`A=${JSON.stringify(JSON_LINE)}`, JSON_LINE],
  [`A=${JSON_LINES}`, JSON_LINES],
  [`A='${JSON_LINES}'`, JSON_LINES],
  [`A="${JSON_LINES}"`, JSON_LINES],
  [`A=${PEM}`, PEM],
  [`A="${PEM}"`, PEM],
])("%j is read whole, and leaves the next variable alone", async (lines, value) => {
  const secret = await secretsIn(`${lines}\nB="next"\n`);
  expect([await secret("A"), await secret("B"), await secret("BB")]).toEqual([value, "next", undefined]);
});

test("a .env that PowerShell wrote is read", async () => {
  const secret = await secretsIn(Buffer.from(`\uFEFFA='${JSON_LINE}'\r\nB=é\r\n`, "utf16le"));
  expect([await secret("A"), await secret("B")]).toEqual([JSON_LINE, "é"]);
});

test("a folder called .env holds no variables", async () => {
  const folder = await projectFolder("", { ".env/pyvenv.cfg": "A=1" });
  expect(await nodePlatform({ config: join(folder, "gateway.yaml"), env: {} }).secret("A")).toBeUndefined();
});
