// Parameters whose values come from the caller's verified JWT.

import type { Dataset } from "../../model/manifest.ts";
import { Problem } from "../../model/problem.ts";
import type { Arguments, StoredQuery } from "../../model/stored-query.ts";
import type { Pairs } from "./arguments.ts";
import { readValue, wanted } from "./value.ts";

/** A claim is always needed: a query that ran without it would give the rows of every user. */
export function withClaims(given: Arguments, claimed: Pairs, query: StoredQuery, dataset: Dataset): Arguments {
  const values = new Map(given);
  for (const parameter of query.parameters) {
    const { name, claim } = parameter;
    if (claim === undefined) continue;
    const value = claimed.find((pair) => pair[0] === name)?.[1];
    const refusal = (fault: string): Problem =>
      new Problem("forbidden", `"${query.name}" takes a JWT with the claim "${claim}"${fault}.`);
    if (value === undefined || value === null || value === "") throw refusal("");
    try {
      const members = parameter.list ? [value].flat() : [value];
      values.set(
        name,
        members.map((member) => readValue(member, parameter, [query.prefixes, dataset.prefixes])),
      );
    } catch (error) {
      // The reader's own message would put the claim's value in the log.
      throw error instanceof Problem ? refusal(`, which must be ${wanted(parameter)}`) : error;
    }
  }
  return values;
}
