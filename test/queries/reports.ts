import { rm } from "node:fs/promises";
import { basename, join } from "node:path";
import { loadProject } from "../../src/compiler/load.ts";
import { writeProject } from "../support/gateway.ts";
import { configFor, EX, inFolder } from "./project.ts";

export const CLOSED = { graphs: { core: `${EX}core`, notes: `${EX}notes` }, writable: ["notes"] };

/** The faults and notes of a folder, as `file:line:column message`, and its queries if it has no fault. */
export async function reportOn(queries, dataset = CLOSED) {
  const folder = await writeProject(configFor("http://127.0.0.1:1/sparql", dataset), inFolder("queries", queries));
  const outcome = await loadProject(join(folder, "gateway.yaml")).catch((error) => error);
  await rm(folder, { recursive: true });
  if (outcome instanceof Error && !outcome.faults) throw outcome;
  const lines = (found = []) =>
    found.map(({ file, line, column, message }) => `${basename(file)}:${line}:${column} ${message}`);
  return { faults: lines(outcome.faults), notes: lines(outcome.notes), queries: outcome.manifest?.datasets[0].queries };
}
