import type { Queryable, RdfDataset } from "../../model/engine.ts";
import { negotiate, type Operation, resultTypes, textResponse } from "./protocol.ts";
import { datasetClauses, isStated } from "./rdf-dataset.ts";
import { checkSize } from "./size.ts";
import { tokenise } from "./tokens.ts";

interface Endpoint {
  database: Queryable;
  /** What relative IRIs resolve against. */
  base: string;
  /** Gives the graphs to read for those that the request states. Without it, the standard's rule holds. */
  complete?(stated: RdfDataset): RdfDataset;
  signal?: AbortSignal;
}

export async function answerQuery(
  operation: Operation,
  { database, base, complete, signal }: Endpoint,
): Promise<Response> {
  const tokens = tokenise(operation.text, base);
  checkSize(tokens);
  const mediaType = negotiate(operation.accept, resultTypes(tokens));

  // The protocol's dataset takes the place of the query's (SPARQL 1.1 Protocol §2.1.4).
  const stated = isStated(operation.dataset) ? operation.dataset : datasetClauses(tokens, "FROM");
  const dataset = complete?.(stated) ?? (isStated(stated) ? stated : undefined);
  return textResponse(await database.query(operation.text, { dataset, mediaType, base }, signal), mediaType);
}
