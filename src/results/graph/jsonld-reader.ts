import jsonld from "jsonld";
import { messageOf } from "../../model/problem.ts";
import { brokenSyntax, Malformed, type Reader } from "../common/reader.ts";
import type { QuadSink } from "./graph.ts";
import { emitQuads, type Item } from "./jsonld-quads.ts";

/** What expansion warns of though no triple is lost. Any other warning is an error. */
const HARMLESS = ["empty object", "object with only @id", "null @value value", "invalid @language value"];

/** A context may come last, so nothing can be read before the end. */
export function jsonLdReader(sink: QuadSink, base: string): Reader {
  let whole = "";
  return async (text, last) => {
    whole += text;
    if (last) emitQuads(await expand(parse(whole), base), sink);
  };
}

function parse(json: string): object {
  let document: unknown;
  try {
    document = JSON.parse(json);
  } catch (error) {
    throw brokenSyntax({
      line: json.slice(0, faultIn(json, messageOf(error))).split("\n").length,
      quote: messageOf(error),
    });
  }
  // jsonld.js would take a string for the URL of the document.
  if (typeof document !== "object" || document === null) throw new Malformed("it is neither an object nor a list");
  return document;
}

/** V8 names the place of every fault but a stray token. That one ends the shortest start of the text that has it. */
function faultIn(json: string, message: string): number {
  if (!message.startsWith("Unexpected token")) return Number(/ at position (\d+)/.exec(message)?.[1] ?? json.length);
  let [low, high] = [0, json.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (hasStrayToken(json.slice(0, middle))) high = middle;
    else low = middle;
  }
  return low;
}

function hasStrayToken(json: string): boolean {
  try {
    JSON.parse(json);
    return false;
  } catch (error) {
    return messageOf(error).startsWith("Unexpected token");
  }
}

async function expand(document: object, base: string): Promise<Item[]> {
  let refusal: Malformed | undefined;
  const options = {
    base,
    documentLoader(url: string): never {
      refusal = new Malformed("it names a remote context, and none is fetched. Put the context inline", { quote: url });
      throw refusal;
    },
    eventHandler({ event }: { event: { code: string; details: unknown } }): void {
      if (HARMLESS.includes(event.code)) return;
      refusal = new Malformed(`a part of it would be dropped (${event.code})`, {
        quote: JSON.stringify(event.details),
      });
      throw refusal;
    },
  };
  try {
    return (await jsonld.expand(document, options)) as Item[];
  } catch (error) {
    throw refusal ?? new Malformed("it breaks a rule of JSON-LD", { quote: messageOf(error) });
  }
}
