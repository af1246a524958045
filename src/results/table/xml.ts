import { SaxesParser, type SaxesTagNS } from "saxes";
import { beyondRdf11, brokenSyntax, type Emit, Malformed, type Reader } from "../common/reader.ts";
import { escapeXml, XML_DECLARATION } from "../common/xml-text.ts";
import { columnFinder, literal, type Row, resource, type TableSink, type TableWriter, type Term } from "./table.ts";
import { truthOf } from "./value.ts";

// SPARQL Query Results XML Format.

const NAMESPACE = "http://www.w3.org/2005/sparql-results#";

/** What each element may hold. To pass over anything else could be to pass over a row. */
const CHILDREN: Record<string, string[]> = {
  document: ["sparql"],
  sparql: ["head", "results", "boolean"],
  head: ["variable", "link"],
  results: ["result"],
  result: ["binding"],
  binding: ["uri", "bnode", "literal", "unbound"],
};

/** saxes reads no DTD, so any entity but XML's own five is an error. */
export function xmlReader(sink: TableSink): Reader {
  const parser = new SaxesParser({ xmlns: true });
  const path = ["document"];
  const columns: string[] = [];
  let placeOf = columnFinder(columns);
  let answered = false;
  let row: Row = [];
  let place = 0;
  let content = "";

  parser.on("opentag", (tag) => {
    const { local } = tag;
    if (local === "triple" || Object.values(tag.attributes).some((each) => each.local === "dir")) throw beyondRdf11();
    const isOurs = tag.uri === NAMESPACE || tag.uri === "";
    if (!isOurs || !CHILDREN[path.at(-1) as string]?.includes(local) || (answered && path.length === 2)) {
      refuse("it has an element that a SPARQL result has not, or not in that place");
    }
    path.push(local);
    content = "";
    if (local === "variable") columns.push(nameOf(tag));
    else if (local === "binding") place = placeOf(nameOf(tag));
    else if (local === "result") row = new Array(columns.length);
    else if (local === "results") {
      placeOf = columnFinder(columns);
      sink.columns(columns);
    }
  });

  parser.on("closetag", ({ local, attributes }) => {
    path.pop();
    if (local === "uri" || local === "bnode") bind(resource(local, content.trim()));
    else if (local === "literal") bind(literal(content, attributes["xml:lang"]?.value, attributes.datatype?.value));
    else if (local === "result") sink.row(row);
    else if (local === "boolean")
      sink.boolean(truthOf(content.trim()) ?? refuse("its boolean is neither true nor false"));
    answered ||= local === "results" || local === "boolean";
  });

  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("error", () => {
    throw brokenSyntax({ line: parser.line });
  });

  function addText(text: string): void {
    if (!CHILDREN[path.at(-1) as string]) content += text;
    else if (text.trim()) refuse("it has text outside a term");
  }

  function bind(term: Term): void {
    if (row[place]) refuse("a row binds a variable twice");
    row[place] = term;
  }

  function nameOf({ attributes }: SaxesTagNS): string {
    return attributes.name?.value ?? refuse("a variable has no name");
  }

  function refuse(what: string): never {
    throw new Malformed(what, { line: parser.line });
  }

  return (text, last) => {
    parser.write(text);
    if (!last) return;
    parser.close();
    if (!answered) throw new Malformed("it has neither results nor a boolean");
  };
}

export function xmlWriter(emit: Emit): TableWriter {
  const opening = `${XML_DECLARATION}<sparql xmlns="${NAMESPACE}">\n`;
  let names: string[] = [];
  return {
    columns(columns): void {
      names = columns.map(escapeXml);
      emit(`${opening}<head>${names.map((name) => `<variable name="${name}"/>`).join("")}</head>\n<results>\n`);
    },
    row(row): void {
      const bindings = row.map((term, place) => term && `<binding name="${names[place]}">${termXml(term)}</binding>`);
      emit(`<result>${bindings.join("")}</result>\n`);
    },
    end: () => emit("</results>\n</sparql>\n"),
    boolean: (value) => emit(`${opening}<head/>\n<boolean>${value}</boolean>\n</sparql>\n`),
  };
}

function termXml({ type, value, language, datatype }: Term): string {
  const attribute = language ? ` xml:lang="${language}"` : datatype && ` datatype="${escapeXml(datatype)}"`;
  return `<${type}${attribute ?? ""}>${escapeXml(value)}</${type}>`;
}
