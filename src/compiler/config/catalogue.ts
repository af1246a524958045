// A config's sections, as things that others refer to by name.
import type { z } from "zod";
import { unknown } from "../faults/advice.ts";
import type { Report } from "../faults/report.ts";
import { isMapping } from "../schema/parts.ts";

/** Things by name. A faulty one is there as `undefined`, so that what refers to it is not blamed as well. */
export type Catalogue<Thing> = Map<string, Thing | undefined>;

/** Builds each entry of a section that fits its schema. `reportIssues` has spoken of those that do not. */
export async function buildSection<Settings, Thing>(
  section: unknown,
  schema: z.ZodType<Settings>,
  build: (name: string, settings: Settings) => Thing | undefined | Promise<Thing | undefined>,
): Promise<Catalogue<Thing>> {
  const catalogue: Catalogue<Thing> = new Map();
  for (const [name, entry] of isMapping(section) ? Object.entries(section) : []) {
    const parsed = schema.safeParse(entry);
    catalogue.set(name, parsed.success ? await build(name, parsed.data) : undefined);
  }
  return catalogue;
}

/** Follows a reference, and reports it if it leads nowhere. */
export function refer<Thing>(
  catalogue: Catalogue<Thing>,
  kind: string,
  name: string,
  report: Report,
  part: "key" | "value" = "value",
): Thing | undefined {
  return catalogue.has(name) ? catalogue.get(name) : report.fault(unknown(kind, name, [...catalogue.keys()]), part);
}

export function validEntries<Thing>(catalogue: Catalogue<Thing>): Thing[] {
  return [...catalogue.values()].filter((thing) => thing !== undefined);
}
