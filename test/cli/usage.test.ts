import { expect, test } from "vitest";
import { projectFolder } from "../support/folders.ts";
import { command } from "./command.ts";

const COMMANDS = [
  "demo",
  "init",
  "generate",
  "check",
  "serve",
  "build",
  "query",
  "run",
  "openapi",
  "versions",
  "diff",
  "publish",
  "sandbox",
  "keygen",
  "api-key",
  "hook-secret",
  "sign",
];

test("--help lists the commands, and --version gives the version", async () => {
  const help = await command(["--help"]);
  expect([...help.stdout.matchAll(/^ {2}([a-z-]+) .* {2}[A-Z]/gm)].map(([, name]) => name)).toEqual(COMMANDS);
  expect(await command(["--version"])).toMatchObject({ code: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/) });
});

test.each(COMMANDS)("%s --help shows an example", async (name) => {
  const { code, stdout } = await command([name, "--help"]);
  expect(code).toBe(0);
  expect(stdout).toContain(`Example:\n  laces-gateway ${name}`);
});

test.each([
  [[], "Usage:"],
  [["serv"], "Did you mean serve?"],
  [["check", "--lve"], "Did you mean --live?"],
  [["check", "other.yaml"], "too many arguments"],
  [["serve", "--port", "70000"], "from 0 to 65535"],
  [["serve", "--host", ""], "Name an address"],
  [["query"], "missing required argument"],
  [["query", "a", "--format", "excel"], "Allowed choices"],
])("%j is wrong usage", async (args, words) => {
  expect(await command(args)).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(words) });
});

test("without a config, the error says how to get one", async () => {
  const { code, stderr } = await command(["serve", "--config", "other.yaml"], { cwd: await projectFolder("") });
  expect(code).toBe(1);
  expect(stderr).toMatch(/^other\.yaml does not exist\. Start a project with `laces-gateway init`.*\n$/);
});
