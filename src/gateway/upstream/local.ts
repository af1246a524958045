import type { Engine } from "../../model/engine.ts";
import type { LocalUpstream } from "../../model/manifest.ts";
import { Problem } from "../../model/problem.ts";
import { Crash } from "../engine/database.ts";
import { readOperation, refusal, textResponse } from "../engine/protocol.ts";
import { answerQuery } from "../engine/query.ts";

/** The engine cannot do this query. Unlike a 500, that is not tried again and opens no circuit breaker. */
const NOT_IMPLEMENTED = 501;

/** A read-only SPARQL endpoint over the upstream's files, inside this process. */
export function localHandler(
  { name, url, files }: LocalUpstream,
  engine: Engine,
): (request: Request) => Promise<Response> {
  const database = engine(
    files.map(({ text, ...file }, index) => ({
      ...file,
      content: text,
      base: url,
      name: `File ${index + 1} of "${name}"`,
    })),
  );
  // On Node, a request that has been garbage collected no longer passes an abort on to its signal.
  const underWay = new Set<Request>();

  return async (request) => {
    underWay.add(request);
    try {
      const operation = await readOperation(request);
      if (operation.kind === "update") {
        throw new Problem("bad-request", `"${name}" is read-only. Change its files and deploy again.`);
      }
      return await answerQuery(operation, { database, base: url, signal: request.signal });
    } catch (error) {
      return error instanceof Crash ? textResponse(error.message, "text/plain", NOT_IMPLEMENTED) : refusal(error);
    } finally {
      underWay.delete(request);
    }
  };
}
