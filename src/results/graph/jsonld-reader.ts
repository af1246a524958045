import jsonld from "jsonld";
import expansion from "jsonld/lib/expand.js";
import type { Lease } from "../../memory/budget.ts";
import { OBJECT, weightOfJson, weightOfText } from "../../memory/weights.ts";
import { digitsOf, replaceRounded } from "../../model/json-numbers.ts";
import { messageOf, Problem } from "../../model/problem.ts";
import { brokenSyntax, Malformed, type Reader } from "../common/reader.ts";
import type { QuadSink } from "./graph.ts";
import { type Item, quadsOf } from "./jsonld-quads.ts";

/** What expansion warns of though no triple is lost. Any other warning is an error. */
const HARMLESS = ["empty object", "object with only @id", "null @value value", "invalid @language value"];

const STEPS_PER_TURN = 2000;
/** Some writers spell every double with this many, so that 0.1 is 0.10000000000000001. */
const DIGITS_OF_A_DOUBLE = 17;

// jsonld.js awaits only itself, so it would hold the event loop to its end. Calls without this option are as before.
const expandElement = expansion.expand;
expansion.expand = async (step) => {
  const item = await expandElement(step);
  await step.options.afterElement?.(item);
  return item;
};

/** A context may come last, so nothing can be read before the end. */
export function jsonLdReader(sink: QuadSink, base: string, memory: Lease, lenient: boolean): Reader {
  let whole = "";
  let steps = 0;
  const step = (): Promise<void> | undefined => (++steps % STEPS_PER_TURN === 0 ? memory.pause() : undefined);

  return async (text, last) => {
    whole += text;
    if (!last) return;
    // Twice, since jsonld.js works on a copy.
    await memory.reserve(2 * weightOfJson(whole));
    const document = await parse(whole, memory);
    if (!lenient) replaceRounded(whole, refuseLostDigits);
    const expanded = await expand(document, base, (item) => {
      memory.add(weightOfItem(item));
      return step();
    });
    for (const quad of quadsOf(expanded)) {
      sink(quad);
      await step();
    }
  };
}

/** A JSON number with a fraction stands for a double (JSON-LD 1.1 §B.1.3), but an integer must come through whole. */
function refuseLostDigits(number: string): string {
  const value = Number(number);
  const isWritten = /^-?\d+$/.test(number) && Math.abs(value) < 1e21 && value.toFixed(0) === number;
  const isDouble = /[.eE]/.test(number) && digitsOf(number).length <= DIGITS_OF_A_DOUBLE && value !== 0;
  if (isWritten || isDouble) return number;
  throw new Malformed('a number would lose digits. Write it as a string, with "@value" and "@type"', { quote: number });
}

/** Without the items in it. Its IRIs are written out, so they may be far longer than in the text. */
function weightOfItem(item: unknown): number {
  if (typeof item !== "object" || item === null || Array.isArray(item)) return OBJECT;
  const { "@id": id = [], "@type": types = [] } = item as Item;
  const properties = Object.keys(item).filter((key) => !key.startsWith("@"));
  const iris = [id, types, properties].flat().reduce((sum, iri) => sum + weightOfText(iri), 0);
  return OBJECT + 2 * OBJECT * properties.length + iris;
}

async function parse(json: string, memory: Lease): Promise<object> {
  let document: unknown;
  try {
    document = JSON.parse(json);
  } catch (error) {
    const quote = messageOf(error);
    throw brokenSyntax({ line: lineAt(json, await faultIn(json, quote, memory)), quote });
  }
  // jsonld.js would take a string for the URL of the document.
  if (typeof document !== "object" || document === null) throw new Malformed("it is neither an object nor a list");
  return document;
}

/** V8 names the place of every fault but a stray token. That one ends the shortest start of the text that has it. */
async function faultIn(json: string, message: string, memory: Lease): Promise<number> {
  if (!message.startsWith("Unexpected token")) return Number(/ at position (\d+)/.exec(message)?.[1] ?? json.length);
  let [low, high] = [0, json.length];
  while (high - low > 1) {
    await memory.pause();
    const middle = (low + high) >> 1;
    if (hasStrayToken(json.slice(0, middle))) high = middle;
    else low = middle;
  }
  return low;
}

function lineAt(text: string, place: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < place; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

function hasStrayToken(json: string): boolean {
  try {
    JSON.parse(json);
    return false;
  } catch (error) {
    return messageOf(error).startsWith("Unexpected token");
  }
}

async function expand(
  document: object,
  base: string,
  afterElement: (item: unknown) => Promise<void> | undefined,
): Promise<Item[]> {
  let refusal: Malformed | undefined;
  const options = {
    base,
    afterElement,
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
    if (error instanceof Problem) throw error;
    throw refusal ?? new Malformed("it breaks a rule of JSON-LD", { quote: messageOf(error) });
  }
}
