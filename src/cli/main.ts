#!/usr/bin/env node
// The package's command. It stays at this path because scripts call it here; its code is in tools/cli.
import { CommanderError } from "commander";
import { ConfigError } from "../compiler/faults/config-error.ts";
import { messageOf } from "../model/problem.ts";
import { tell, UsageError } from "../tools/cli/helpers/terminal.ts";
import { program } from "../tools/cli/program.ts";

// A reader such as `head` may leave before the output ends, which is no failure.
process.stdout.on("error", (error) => {
  if (error.code === "EPIPE") process.exit();
  tell(`Cannot write the output: ${error.message}`);
  process.exit(1);
});

try {
  await program.parseAsync();
} catch (error) {
  // Commander has printed its own words, and ends --help and --version this way too.
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    tell(error instanceof ConfigError ? error.report : messageOf(error));
    process.exitCode = error instanceof UsageError ? 2 : 1;
  }
}
