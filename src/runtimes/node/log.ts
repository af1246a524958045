import type { LogLine } from "../../model/platform.ts";

const FLUSH_AFTER = 20;

let pending = "";
let flushesAtExit = false;

/** Writes JSON lines to standard output, several at a time: a write costs more than the rest of a cache hit. */
export function logToStdout(line: LogLine): void {
  if (pending === "") setTimeout(flush, FLUSH_AFTER);
  pending += `${JSON.stringify(line)}\n`;
  if (!flushesAtExit) process.once("exit", flush);
  flushesAtExit = true;
}

function flush(): void {
  if (pending !== "") process.stdout.write(pending);
  pending = "";
}
