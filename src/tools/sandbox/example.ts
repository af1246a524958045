import { fileURLToPath } from "node:url";
import type { RdfDocument } from "./publications.ts";
import { readSources } from "./sources.ts";

/** A path in the example project, which is packed beside both `src` and `dist`. */
export function inExample(path: string): string {
  return fileURLToPath(new URL(`../../../example/${path}`, import.meta.url));
}

export function readExampleData(): Promise<Map<string, RdfDocument>> {
  return readSources([inExample("data")], "example/fleet");
}
