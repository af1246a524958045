import { projectFolder } from "../support/folders.ts";
import { command } from "./command.ts";

export const KEPT = /^ok .*keeps to a stated dataset/;

/** The exit code of `check --live`, and what it says of a dataset's confinement. */
export async function confinement(config, { env, files } = {}) {
  const { code, stdout } = await command(["check", "--live"], { cwd: await projectFolder(config, files), env });
  return { code, line: /^\S+ +confinement of .*/m.exec(stdout)?.[0] };
}

/** A config with one closed dataset, which lists these IRIs. */
export function storeConfig(upstream, iris) {
  const graphs = Object.fromEntries(iris.map((iri, index) => [`g${index}`, iri]));
  return { upstreams: { store: { kind: "sparql", ...upstream } }, datasets: { d: { upstream: "store", graphs } } };
}
