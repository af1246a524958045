import type { Quad } from "@rdfjs/types";
import { DataFactory } from "n3";
import { type IActiveTag, RdfXmlParser } from "rdfxml-streaming-parser";
import type { SaxesParser } from "saxes";
import { messageOf, Problem } from "../../model/problem.ts";
import { brokenSyntax, Malformed, type Reader } from "../common/reader.ts";
import { escapeXml } from "../common/xml-text.ts";
import { DEEPEST, type QuadSink, tooDeep } from "./graph.ts";

// Ontology editors declare entities for namespaces, and that is all the room that they get.
const ENTITY = /<!ENTITY\s+([^\s%"'<>]+)\s+(?:"([^"<]*)"|'([^'<]*)')\s*>/g;
const LONGEST_ENTITY = 256;
const MOST_GROWTH = 4;

const POSITION = /^(?:Line \d+ column \d+|\d+:\d+): /;

type Tag = Parameters<RdfXmlParser["onTag"]>[0];

export function rdfXmlReader(sink: QuadSink, base: string): Reader {
  const parser = new Parser(sink, base);
  return (text, last) => parser.feed(text, last);
}

/**
 * The library's parser, driven without its stream. By itself it takes a cut-off document for a whole one, keeps only
 * the last run of a text that has CDATA or a comment in it, and expands entities of any length.
 */
class Parser extends RdfXmlParser {
  readonly #sink: QuadSink;
  // The library keeps these two private.
  readonly #xml = Reflect.get(this, "saxParser") as SaxesParser;
  readonly #open = Reflect.get(this, "activeTagStack") as IActiveTag[];
  /** How many more characters entities may stand for. */
  #room = 1_000_000;

  constructor(sink: QuadSink, baseIRI: string) {
    // With a `_:` that no rdf:nodeID has, stated labels stay apart from those that N3.js makes up.
    const blankNode = (label?: string) => DataFactory.blankNode(label && `_:${label}`);
    super({ baseIRI, dataFactory: { ...DataFactory, blankNode } as never, validateUri: false, trackPosition: true });
    this.#sink = sink;
    this.#xml.on("error", (error) => {
      throw error;
    });
  }

  feed(text: string, last: boolean): void {
    this.#room += text.length * MOST_GROWTH;
    try {
      this.#xml.write(text);
      if (last) this.#xml.close();
    } catch (error) {
      if (error instanceof Malformed || error instanceof Problem) throw error;
      throw brokenSyntax({ line: this.#xml.line, quote: messageOf(error).replace(POSITION, "") });
    }
  }

  override push(quad: Quad): boolean {
    this.#sink(quad, this.#xml.line);
    return true;
  }

  protected override onTag(tag: Tag): void {
    const { line } = this.#xml;
    if (this.#open.length >= DEEPEST) throw tooDeep(line);
    // Any XML would pass for a node element, a login page or a table included.
    if (this.#open.length === 0 && !Object.values(tag.ns).includes(RdfXmlParser.RDF)) {
      throw new Malformed("its first element does not declare the RDF namespace", { line });
    }
    if (this.#inXmlLiteral()) for (const each of Object.values(tag.attributes)) each.value = escapeXml(each.value);
    super.onTag(tag);
  }

  protected override onText(text: string): void {
    if (this.#inXmlLiteral()) super.onText(text.replace(/[&<>\r]/g, escapeXml));
    else super.onText((this.#open.at(-1)?.text ?? "") + text);
  }

  /** Only entities that hold their own text are declared. To use any other is an error. */
  protected override onDoctype(doctype: string): void {
    const entities = this.#xml.ENTITIES;
    const refuse = (fault: string): never => {
      throw new Malformed(fault, { line: this.#xml.line });
    };
    for (const [, name = "", double, single = ""] of doctype.matchAll(ENTITY)) {
      const expand = (_: string, inner: string): string =>
        /^#(?:\d+|x[\da-f]+)$/i.test(inner)
          ? String.fromCodePoint(Number(`0${inner.slice(1)}`))
          : (entities[inner] ?? refuse("an entity uses one that is not declared"));
      const declared = double ?? single;
      const text = declared.length > LONGEST_ENTITY ? declared : declared.replace(/&([^&;]*);/g, expand);
      if (text.length > LONGEST_ENTITY) refuse(`an entity is longer than ${LONGEST_ENTITY} characters`);
      const get = (): string => {
        this.#room -= text.length;
        return this.#room < 0 ? refuse(`its entities stand for over ${MOST_GROWTH} times its size`) : text;
      };
      if (!(name in entities)) Object.defineProperty(entities, name, { get });
    }
  }

  #inXmlLiteral(): boolean {
    return this.#open.at(-1)?.childrenStringTags !== undefined;
  }
}
