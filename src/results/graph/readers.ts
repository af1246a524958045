import type { Lease } from "../../memory/budget.ts";
import type { GraphFormat } from "../../model/plan.ts";
import { formatOf, GRAPH_FORMATS } from "../common/formats.ts";
import type { Reader } from "../common/reader.ts";
import { checkQuad, type QuadSink } from "./graph.ts";
import { mendQuad } from "./mend.ts";

/**
 * Loads the reader for a media type. Gives `undefined` if it is not that of a graph.
 * A `lenient` one, which is for a store's answers, mends the terms that another would refuse.
 */
export async function graphReader(
  type: string,
  base: string,
  memory: Lease,
  sink: QuadSink,
  lenient = false,
): Promise<Reader | undefined> {
  const format = formatOf(type, GRAPH_FORMATS);
  const checked: QuadSink = (read, line) => {
    const quad = lenient ? mendQuad(read) : read;
    checkQuad(quad, line);
    sink(quad);
  };
  return format && readerOf(format, base, memory, checked, lenient);
}

async function readerOf(
  format: GraphFormat,
  base: string,
  memory: Lease,
  sink: QuadSink,
  lenient: boolean,
): Promise<Reader> {
  if (format === "jsonld") return (await import("./jsonld-reader.ts")).jsonLdReader(sink, base, memory, lenient);
  if (format === "rdfxml") return (await import("./rdfxml-reader.ts")).rdfXmlReader(sink, base);
  return (await import("./turtle.ts")).turtleReader(sink, base, format, lenient);
}
