import * as oxigraph from "oxigraph";
import { Database, UNNAMED } from "../../src/gateway/engine/database.ts";
import { applyEdits } from "../../src/gateway/engine/edits.ts";
import { readOperation, refusal } from "../../src/gateway/engine/protocol.ts";
import { answerQuery } from "../../src/gateway/engine/query.ts";
import { isStated } from "../../src/gateway/engine/rdf-dataset.ts";
import { tokenise } from "../../src/gateway/engine/tokens.ts";
import { splitSteps, statedDataset, usingClauses } from "../../src/gateway/engine/update.ts";
import { startHandlerServer } from "./handler-server.ts";

/**
 * A plain SPARQL 1.1 query and update endpoint on Oxigraph, at any path of `url`. With `unionDefault`, a query that
 * states no dataset reads the merge of all graphs. `store` may be read and changed directly.
 */
export async function startEngine({ trig = "", unionDefault = false } = {}) {
  const database = new Database(oxigraph);

  function union(stated) {
    const graphs = database.graphs();
    return isStated(stated) ? stated : { defaultGraphs: [UNNAMED, ...graphs], namedGraphs: graphs };
  }

  function update({ text, dataset }, base) {
    const steps = isStated(dataset) ? splitSteps(tokenise(text, base)).filter((step) => step.where) : [];
    const edits = steps.map((step) => usingClauses(step.outline, step.where, statedDataset(step, dataset)));
    database.update(applyEdits(text, edits), base);
    return new Response(null, { status: 204 });
  }

  async function answer(request) {
    const operation = await readOperation(request);
    const base = request.url.split("?")[0];
    if (operation.kind === "update") return update(operation, base);
    try {
      return answerQuery(operation, { database, base, complete: unionDefault ? union : undefined });
    } finally {
      database.forgetMerges();
    }
  }

  const server = await startHandlerServer((request) => answer(request).catch(refusal));
  database.load(trig, { mediaType: "application/trig", base: server.url });
  return Object.assign(server, { store: database.store });
}
