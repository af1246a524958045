import type { RdfDataset } from "../../model/engine.ts";
import { irisAfter, type Token } from "./tokens.ts";

export function isStated({ defaultGraphs, namedGraphs }: RdfDataset): boolean {
  return defaultGraphs.length + namedGraphs.length > 0;
}

/** The dataset that `FROM` or `USING` clauses state. */
export function datasetClauses(tokens: Token[], keyword: "FROM" | "USING"): RdfDataset {
  return { defaultGraphs: irisAfter(tokens, keyword), namedGraphs: irisAfter(tokens, keyword, "NAMED") };
}
