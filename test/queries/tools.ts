import { execFile } from "node:child_process";
import { symlink, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { emptyFolder } from "../support/folders.ts";
import { NODE_COMPILE_CACHE } from "../support/runtimes/child.ts";

const MODULES = fileURLToPath(new URL("../../node_modules", import.meta.url));

/** Keeps Redocly off the network. */
const QUIET = { REDOCLY_TELEMETRY: "off", REDOCLY_SUPPRESS_UPDATE_NOTICE: "true" };

/** A frontend developer's folder with these files, until the test ends. Gives a way to run a tool or Node in it. */
export async function workspace(files) {
  const cwd = emptyFolder();
  await symlink(MODULES, join(cwd, "node_modules"));
  for (const [name, text] of Object.entries(files)) await writeFile(join(cwd, name), text);

  return async (tool, ...args) => {
    const line = tool === "node" ? args : [join(MODULES, ".bin", tool), ...args];
    const env = { ...QUIET, NODE_COMPILE_CACHE };
    const { stdout } = await promisify(execFile)(process.execPath, line, { cwd, env }).catch((error) => {
      throw new Error(`${tool} failed:\n${error.stdout}${error.stderr}`);
    });
    return stdout;
  };
}
