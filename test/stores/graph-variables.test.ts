import { describe } from "vitest";
import { GRAPHS, testGraphVariables } from "../sparql/graph-variables.ts";
import { startComunica } from "../support/comunica.ts";
import { startVirtuoso, VIRTUOSOS } from "../support/virtuoso.ts";

describe.each(VIRTUOSOS)("on Virtuoso $version", ({ program }) => {
  testGraphVariables(() => startVirtuoso({ graphs: GRAPHS, program }), { updateMethod: "form" });
});

describe("on Comunica", () => {
  testGraphVariables(() => startComunica({ graphs: GRAPHS }), { queryMethod: "direct" });
});
