import { afterAll, beforeAll, describe } from "vitest";
import { GRAPH, TURTLE, testGenerate } from "../cli/generate.ts";
import { startVirtuoso, VIRTUOSOS } from "../support/virtuoso.ts";

describe.each(VIRTUOSOS)("generate on Virtuoso $version", ({ program }) => {
  const store = {};
  beforeAll(async () => void Object.assign(store, await startVirtuoso({ program, graphs: { [GRAPH]: TURTLE } })));
  afterAll(() => store.stop?.());
  testGenerate(store);
});
