// What runs in an engine's thread: one database, and one task at a time.
import { readFileSync } from "node:fs";
import { compileFunction } from "node:vm";
import { parentPort, workerData } from "node:worker_threads";
import { Database } from "../../../gateway/engine/database.ts";
import { utf8 } from "../../../model/encoding.ts";
import type { Oxigraph } from "../../../model/engine.ts";
import type { Bytes } from "../../../model/plan.ts";
import { messageOf, Problem } from "../../../model/problem.ts";
import { oxigraphFile, oxigraphGlue } from "./glue.ts";
import { withMemoryLimit } from "./memory-limit.ts";
import type { Outcome, Task, ThreadLimits } from "./thread.ts";

const limits = workerData as ThreadLimits;

/** Oxigraph hands a result over as one string. One that overflows this thread's heap would end the whole process. */
class BoundedDecoder extends TextDecoder {
  override decode(bytes?: Uint8Array): string {
    if (bytes && bytes.length > limits.result) throw new RangeError(`the result is over ${limits.result} bytes`);
    return super.decode(bytes);
  }
}

const compiled = new WebAssembly.Module(withMemoryLimit(readFileSync(oxigraphFile("web_bg.wasm")), limits.memory));
const instantiate = compileFunction(oxigraphGlue(), ["module", "TextDecoder"]);

let database: Database | undefined;

function perform(task: Task): Bytes | undefined {
  if (task.kind === "clear") {
    database = undefined;
    return undefined;
  }
  database ??= new Database(instantiate(compiled, BoundedDecoder) as Oxigraph);
  switch (task.kind) {
    case "load":
      return void database.loadFile(task.file);
    case "check":
      return void database.checkUpdate(task.text, task.base);
    case "update":
      return void database.update(task.text, task.base);
    case "query":
      return utf8(database.query(task.text, task.options));
    case "dump":
      return utf8(database.dump());
  }
}

function outcomeOf(task: Task): Outcome {
  try {
    return { bytes: perform(task) };
  } catch (error) {
    if (error instanceof Problem) return { refusal: { code: error.code, detail: error.message } };
    database = undefined;
    return { crash: messageOf(error) };
  }
}

parentPort?.on("message", (task: Task) => {
  const outcome = outcomeOf(task);
  parentPort?.postMessage(outcome, outcome.bytes ? [outcome.bytes.buffer] : []);
});
