import type { Term } from "@rdfjs/types";
import { DataFactory } from "n3";
import type { Lease } from "../../memory/budget.ts";
import type { GraphFormat } from "../../model/plan.ts";
import { blankLabels } from "../common/blank-labels.ts";
import type { Conversion, ConversionRequest } from "../common/conversion.ts";
import type { Emit } from "../common/reader.ts";
import { tooLarge } from "../common/result-buffer.ts";
import { type GraphWriter, type Prefixes, type QuadSink, weightOf } from "./graph.ts";
import { jsonLdWriter } from "./jsonld-writer.ts";
import { rdfXmlWriter } from "./rdfxml-writer.ts";
import { graphReader } from "./readers.ts";
import { turtleWriter } from "./turtle.ts";

const WITH_GRAPHS: GraphFormat[] = ["jsonld", "nquads", "trig"];

/** How many times the size of their text the quads of a whole graph may weigh. */
const GROWTH = 8;

/** For CONSTRUCT and DESCRIBE. Gives `undefined` if the media type is not that of a graph. */
export async function convertGraph({
  type,
  base,
  output,
  whole,
  memory,
  emit,
}: ConversionRequest): Promise<Conversion | undefined> {
  const format = output.format as GraphFormat;
  const writer = writerOf(format, emit, output.prefixes ?? {}, memory);
  const relabel = blankLabels(memory);
  const own = <T extends Term>(term: T): T =>
    term.termType === "BlankNode" ? (DataFactory.blankNode(relabel(term.value)) as Term as T) : term;
  const keepsGraphs = WITH_GRAPHS.includes(format);
  const isWhole = format === "jsonld";
  let weight = 0;

  const take: QuadSink = (quad) => {
    const { subject, predicate, object, graph } = quad;
    conversion.count++;
    if (isWhole) weight += weightOf(quad);
    if (weight > whole * GROWTH) throw tooLarge("What must be held at once", whole * GROWTH, conversion.advice);
    writer.quad(DataFactory.quad(own(subject), predicate, own(object), keepsGraphs ? own(graph) : undefined));
  };
  const read = await graphReader(type, base, memory, take, true);
  if (!read) return undefined;

  const conversion: Conversion = {
    count: 0,
    more: false,
    advice: isWhole ? "JSON-LD needs all of it. Ask for less, or for format=turtle or ntriples." : undefined,
    read,
    end: writer.end,
  };
  return conversion;
}

function writerOf(format: GraphFormat, emit: Emit, prefixes: Prefixes, memory: Lease): GraphWriter {
  if (format === "jsonld") return jsonLdWriter(prefixes, memory);
  return format === "rdfxml" ? rdfXmlWriter(emit, prefixes) : turtleWriter(emit, prefixes, format);
}
