import type { LocalUpstream } from "../../model/manifest.ts";
import type { Engine } from "../../model/platform.ts";
import { messageOf, Problem } from "../../model/problem.ts";
import { Database } from "../engine/database.ts";
import { readOperation, refusal } from "../engine/protocol.ts";
import { answerQuery } from "../engine/query.ts";

/** A read-only SPARQL endpoint over the upstream's files, inside this process. */
export function localHandler(upstream: LocalUpstream, engine: Engine): (request: Request) => Promise<Response> {
  const database = loadFiles(upstream, engine);

  async function answer(request: Request): Promise<Response> {
    const operation = await readOperation(request);
    if (operation.kind === "update") {
      throw new Problem("bad-request", `"${upstream.name}" is read-only. Change its files and deploy again.`);
    }
    return answerQuery(operation, { database, base: upstream.url });
  }

  return (request) => answer(request).catch(refusal);
}

function loadFiles({ name, url, files }: LocalUpstream, engine: Engine): Database {
  const database = new Database(engine);
  for (const [index, { text, mediaType, graph }] of files.entries()) {
    try {
      database.load(text, { mediaType, graph, base: url });
    } catch (error) {
      throw new Problem("upstream-failed", `File ${index + 1} of "${name}" cannot be loaded: ${messageOf(error)}`);
    }
  }
  return database;
}
