import type { Term } from "@rdfjs/types";
import { excerpt, Problem } from "../../model/problem.ts";
import { RDF, XSD } from "../../sparql/prefixes.ts";
import type { Emit } from "../common/reader.ts";
import { escapeXml, XML_DECLARATION } from "../common/xml-text.ts";
import type { GraphWriter, Prefixes } from "./graph.ts";

// XML 1.0 §2.3, without the colon.
const START =
  "A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uD7FF";
const NAME_START = new RegExp(`[${START}]`);
const NAME_PART = new RegExp(`[\\u0300-\\u036F${START}\\d.\\xB7-]`);

/** RDF/XML §7.2.5: these mean something else as an element's name. */
const SYNTAX = ["RDF", "ID", "about", "parseType", "resource", "nodeID", "datatype", "Description", "li"];

export function rdfXmlWriter(emit: Emit, prefixes: Prefixes): GraphWriter {
  const usable = Object.entries(prefixes).filter(([name]) => name && !/^(?:xml|rdf$)/i.test(name));
  const names = new Map([...usable.map(([name, iri]) => [iri, name] as const), [RDF, "rdf"]]);
  const declarations = [...names].map(([iri, name]) => `\n  xmlns:${name}="${escapeXml(iri)}"`);
  emit(`${XML_DECLARATION}<rdf:RDF${declarations.join("")}>\n`);
  let open: Term | undefined;

  function close(): void {
    if (open) emit("  </rdf:Description>\n");
  }

  return {
    quad({ subject, predicate, object }): void {
      if (!subject.equals(open)) {
        close();
        emit(`  <rdf:Description ${reference("about", subject)}>\n`);
        open = subject;
      }
      const [namespace, local] = split(predicate.value);
      const prefix = names.get(namespace);
      const name = prefix ? `${prefix}:${local}` : local;
      emit(`    <${name}${prefix ? "" : ` xmlns="${escapeXml(namespace)}"`}${contentOf(object, name)}\n`);
    },
    end(): void {
      close();
      emit("</rdf:RDF>\n");
    },
  };
}

function reference(attribute: "about" | "resource", { termType, value }: Term): string {
  return `rdf:${termType === "BlankNode" ? "nodeID" : attribute}="${escapeXml(value)}"`;
}

/** All that follows the element's name and namespace. */
function contentOf(object: Term, name: string): string {
  if (object.termType !== "Literal") return ` ${reference("resource", object)}/>`;
  const { value, language, datatype } = object;
  const type = datatype.value === `${XSD}string` ? "" : ` rdf:datatype="${escapeXml(datatype.value)}"`;
  return `${language ? ` xml:lang="${language}"` : type}>${escapeXml(value)}</${name}>`;
}

/** A predicate is written as an element, so its IRI must end in an XML name. */
function split(iri: string): [namespace: string, local: string] {
  let start = iri.length;
  for (let at = iri.length - 1; NAME_PART.test(iri.charAt(at)); at--) if (NAME_START.test(iri.charAt(at))) start = at;
  const [namespace, local] = [iri.slice(0, start), iri.slice(start)];
  if (local && !(namespace === RDF && SYNTAX.includes(local))) return [namespace, local];
  throw new Problem("not-acceptable", `RDF/XML cannot carry the predicate <${excerpt(iri)}>. Ask for another format.`);
}
