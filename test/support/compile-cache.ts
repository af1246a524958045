import { spawn } from "node:child_process";
import { once } from "node:events";
import { NODE_COMPILE_CACHE } from "./runtimes/child.ts";

const LOAD_A_SERVER = `
  import "../../src/tools/cli/program.ts";
  import "../../src/tools/cli/commands/serve.ts";
  import { ThreadedDatabase } from "../../src/runtimes/node/engine/threaded-database.ts";
  await new ThreadedDatabase().checkUpdate("CLEAR ALL", "urn:base");
`;

/** Node writes its compile cache on exit, and tests kill their servers. So this fills it, with a process that exits. */
export function setup() {
  const options = { cwd: import.meta.dirname, env: { NODE_COMPILE_CACHE }, stdio: "inherit" };
  const closed = once(spawn(process.execPath, ["--input-type=module", "-e", LOAD_A_SERVER], options), "close");
  return () => closed;
}
