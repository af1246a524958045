import type { Quad } from "@rdfjs/types";
import type { Lease } from "../memory/budget.ts";
import { weightOfText } from "../memory/weights.ts";
import { excerpt, Problem } from "../model/problem.ts";
import { decode } from "./common/decode.ts";
import { FORMATS, GRAPH_FORMATS } from "./common/formats.ts";
import { parseMediaType } from "./common/media-type.ts";
import { Malformed } from "./common/reader.ts";
import { weightOf } from "./graph/graph.ts";
import { graphReader } from "./graph/readers.ts";

/** Prefixes, lists and entities let a short body stand for far more text, all of which would have to be sent on. */
const MOST_GROWTH = 16;
const ALWAYS_ALLOWED = 16_000_000;

interface Body {
  bytes: Uint8Array;
  contentType: string | undefined;
  /** What relative IRIs resolve against. */
  base: string;
}

/** Hands on each quad of a request's body, or throws a problem that says where it is wrong. */
export async function readGraph(
  { bytes, contentType, base }: Body,
  take: (quad: Quad) => void,
  memory: Lease,
): Promise<void> {
  const mediaType = parseMediaType(contentType);
  let room = bytes.length * MOST_GROWTH + ALWAYS_ALLOWED;
  const read = await graphReader(mediaType.type, base, memory, (quad) => {
    room -= weightOf(quad);
    if (room < 0) throw swollen();
    take(quad);
  });
  if (!read) throw unsupported(mediaType.type);

  try {
    for await (const { text, last } of decode([bytes], mediaType)) {
      // A reader may keep all of the text, and so does any term that is cut from it.
      memory.add(weightOfText(text));
      await read(text, last);
      if (!last) await memory.pause();
    }
  } catch (error) {
    throw error instanceof Malformed ? faulty(mediaType.type, error) : error;
  }
}

function swollen(): Problem {
  const detail = `Written out, the body's triples are over ${MOST_GROWTH} times its size. Send them in parts, or as N-Triples.`;
  return new Problem("too-large", detail);
}

function unsupported(type: string): Problem {
  const types = GRAPH_FORMATS.map((format) => FORMATS[format].mediaType).join(", ");
  const what = type ? `is ${excerpt(type, 60)}` : "has no Content-Type";
  return new Problem("unsupported-media-type", `The body ${what}. Send one of: ${types}.`);
}

function faulty(type: string, { message, line, quote }: Malformed): Problem {
  const where = line === undefined ? "" : ` at line ${line}`;
  const detail = `The body cannot be read as ${type}${where}: ${message}${quote ? `: ${excerpt(quote, 200)}` : "."}`;
  return new Problem("bad-request", detail, line === undefined ? {} : { members: { line } });
}
