import type { Quad } from "@rdfjs/types";
import type { Lease } from "../../memory/budget.ts";
import { utf8 } from "../../model/encoding.ts";
import { excerpt, Problem } from "../../model/problem.ts";
import { decode } from "../../results/common/decode.ts";
import { formatOf } from "../../results/common/formats.ts";
import { parseMediaType } from "../../results/common/media-type.ts";
import { turtleWriter } from "../../results/graph/turtle.ts";
import { readGraph } from "../../results/read-graph.ts";

const BATCH = 65_536;

/** A new version's triples, as Turtle in UTF-8. Turtle goes on as it was written, so that the hub gets its prefixes. */
export async function turtleOf(body: Parameters<typeof readGraph>[0], memory: Lease): Promise<Uint8Array[]> {
  const pieces: Uint8Array[] = [];
  let batch = "";
  const add = (text: string, last = false): void => {
    batch += text;
    if (!last && batch.length < BATCH) return;
    const piece = utf8(batch);
    // Twice, since the pieces are joined for the call.
    memory.add(memory.ofBuffer(2 * piece.length));
    pieces.push(piece);
    batch = "";
  };

  const mediaType = parseMediaType(body.contentType);
  const writer = formatOf(mediaType.type, ["turtle", "ntriples"]) ? undefined : turtleWriter(add, {}, "turtle");
  let isEmpty = true;
  const take = (quad: Quad): void => {
    if (quad.graph.termType !== "DefaultGraph") {
      const detail = `A publication is one graph, and the body names ${excerpt(quad.graph.value)}. Send only triples.`;
      throw new Problem("bad-request", detail);
    }
    isEmpty = false;
    writer?.quad(quad);
  };
  await readGraph(body, take, memory);
  if (isEmpty) throw new Problem("bad-request", "The body holds no triples, so the version would be empty.");

  if (writer) writer.end();
  else for await (const { text } of decode([body.bytes], mediaType)) add(text);
  add("", true);
  return pieces;
}
