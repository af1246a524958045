import { beyondRdf11, type Emit, Malformed, type Reader } from "../common/reader.ts";
import { BindingBatches, type Document } from "./json-batches.ts";
import { ObjectList, type Spelling } from "./object-list.ts";
import { columnFinder, literal, type Row, resource, type TableSink, type TableWriter, type Term } from "./table.ts";

// SPARQL 1.1 Query Results JSON Format.

type Members = Record<string, unknown>;
type ReadBinding = (binding: unknown) => Row;

const AS_TERMS: Spelling = { format: "json", json: (term) => term && termJson(term), quotes: () => true };

export function jsonReader(sink: TableSink): Reader {
  const batches = new BindingBatches();
  let readBinding: ReadBinding | undefined;

  function begin(head: Document["head"]): ReadBinding {
    const columns = head?.vars;
    if (!Array.isArray(columns) || columns.some((name) => typeof name !== "string")) {
      throw new Malformed('it has no list of names in "head.vars"');
    }
    sink.columns(columns);
    return bindingReader(columns);
  }

  function take({ head, results, boolean }: Document): void {
    if (typeof boolean === "boolean") {
      sink.boolean(boolean);
      return;
    }
    if (!Array.isArray(results?.bindings)) throw new Malformed('it has neither "results.bindings" nor "boolean"');
    readBinding ??= begin(head);
    for (const binding of results.bindings) sink.row(readBinding(binding));
  }

  return (text, last) => {
    const document = last ? batches.end(text) : batches.add(text);
    if (document) take(document);
  };
}

export function bindingReader(columns: string[]): ReadBinding {
  const placeOf = columnFinder(columns);
  return (binding) => {
    // Older QLever writes a row with nothing bound as null.
    if (binding !== null && !isObject(binding)) throw new Malformed("a row is not an object");
    const row: Row = new Array(columns.length);
    for (const name in binding) row[placeOf(name)] = readTerm(binding[name]);
    return row;
  };
}

function readTerm(term: unknown): Term | undefined {
  if (term === null) return undefined;
  const { type, value, datatype, "xml:lang": language, "its:dir": direction } = term as Members;
  if (type === "triple" || direction) throw beyondRdf11();
  if (typeof value !== "string") throw new Malformed('a term has no text in "value"');
  if (type === "uri" || type === "bnode") return resource(type, value);
  // The last two are from a draft of the format. Virtuoso and Laces still write them.
  if (type !== "literal" && type !== "typed-literal" && type !== "plain-literal") {
    throw new Malformed('a term has an unknown "type"');
  }
  return literal(value, optionalText(language), optionalText(datatype));
}

function optionalText(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  if (value === undefined || value === null) return undefined;
  throw new Malformed("a language or datatype is not text");
}

function isObject(value: unknown): value is Members {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function jsonWriter(emit: Emit): TableWriter {
  const objects = new ObjectList(emit, AS_TERMS);
  return {
    objects,
    columns(names): void {
      objects.columns(names);
      emit(`{"head":{"vars":${JSON.stringify(names)}},"results":{"bindings":[`);
    },
    row: objects.row,
    end: () => emit("]}}"),
    boolean: (value) => emit(`{"head":{},"boolean":${value}}`),
  };
}

function termJson({ type, value, language, datatype }: Term): string {
  const start = `{"type":"${type}","value":${JSON.stringify(value)}`;
  if (language) return `${start},"xml:lang":"${language}"}`;
  return datatype ? `${start},"datatype":${JSON.stringify(datatype)}}` : `${start}}`;
}
