import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

export const oxigraphFile = (name: string): string => createRequire(import.meta.url).resolve(`oxigraph/${name}`);

/**
 * Oxigraph's bindings, as the body of a function that takes the compiled `module` and gives a new `Oxigraph`.
 * As published they hold one instance for good, and an instance that has trapped never gets its stack or memory back.
 */
export function oxigraphGlue(): string {
  const bindings = readFileSync(oxigraphFile("web.js"), "utf8")
    .replace(/^export (?:\{.*\};)?/gm, "")
    .replaceAll("import.meta.url", "undefined");
  return `"use strict";\n${bindings}\ninitSync({ module });\nreturn { Store, namedNode };`;
}
