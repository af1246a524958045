import { isAlias, isMap, isScalar, isSeq, LineCounter, type ParsedNode, parseDocument } from "yaml";
import type { Place, Token } from "../../model/token.ts";
import { START } from "../../sparql/tokens.ts";
import { withPlainSpaces } from "../faults/yaml-source.ts";
import { quoteProse } from "./header-prose.ts";
import type { QueryReport } from "./report.ts";

/** A YAML value and its place in the query file. A scalar keeps its `text`, so that `007` and `1.10` stay that. */
export type Entry = Place &
  (
    | { kind: "scalar"; value: string | number | boolean | null; text: string }
    | { kind: "list"; items: Entry[] }
    | { kind: "map"; fields: Field[] }
  );

/** A key, at its own place, and its value. */
export interface Field extends Place {
  key: string;
  entry: Entry;
}

const MARK = /^\s*#\+\s?/;

/** Pasted from a web page, `[a, b]` may have a no-break space, which would become part of `b`. */
const BESIDE_PUNCTUATION = /(?<=[,:[{])\u00A0|\u00A0(?=[\]}]|$)/g;

/** The YAML in the lines that begin `#+`. Absent if it is faulty. */
export function readHeaderYaml(text: string, tokens: Token[], report: QueryReport): Entry | undefined {
  const lines = headerLines(text, tokens);
  const lineCounter = new LineCounter();
  // `Fields` finds a repeated key, also in grlc's lists of maps.
  const options = { lineCounter, prettyErrors: false, uniqueKeys: false };
  const document = parseDocument(quoteProse(lines.map(({ yaml }) => yaml)).join("\n"), options);
  const placeAt = (offset: number): Place => {
    const { line, col } = lineCounter.linePos(offset);
    const start = lines[line - 1] ?? START;
    return { line: start.line, column: start.column + col - 1 };
  };
  // The first error is the cause, and the others follow from it.
  const [error] = document.errors;
  if (error) {
    const advice = error.code === "BLOCK_AS_IMPLICIT_KEY" ? ' Put a text that holds ": " in quotes.' : "";
    return report.fault(placeAt(error.pos[0]), `The header is not valid YAML: ${error.message}.${advice}`);
  }

  const toEntry = (node: ParsedNode | null, owner: Place): Entry => {
    const place = node ? placeAt(node.range[0]) : owner;
    if (isSeq(node)) return { ...place, kind: "list", items: node.items.map((item) => toEntry(item, place)) };
    if (isMap(node)) {
      const fields = node.items.map(({ key, value }) => {
        const name = toEntry(key, place);
        const { line, column } = name;
        return { line, column, key: name.kind === "scalar" ? name.text : String(key), entry: toEntry(value, name) };
      });
      return { ...place, kind: "map", fields };
    }
    if (isAlias(node)) report.fault(place, "A header takes no YAML aliases. Write the value out, or put it in quotes.");
    const value = isScalar(node) ? (node.value as string | number | boolean | null) : null;
    return { line: place.line, column: place.column, kind: "scalar", value, text: node?.source ?? "" };
  };
  return toEntry(document.contents, START);
}

function headerLines(text: string, tokens: Token[]): (Place & { yaml: string })[] {
  const lines: (Place & { yaml: string })[] = [];
  let passed = 0;
  for (const [index, content] of text.split(/\r\n|\r|\n/).entries()) {
    const line = index + 1;
    while ((tokens[passed]?.line ?? Infinity) < line) passed++;
    const mark = MARK.exec(content)?.[0];
    if (mark === undefined || continuesString(tokens[passed - 1])) continue;
    lines.push({
      line,
      column: mark.length + 1,
      yaml: withPlainSpaces(content.slice(mark.length).replace(BESIDE_PUNCTUATION, " ")),
    });
  }
  return lines;
}

/** A string may run over several lines, and one of those may begin `#+`. */
function continuesString(last: Token | undefined): boolean {
  return last?.kind === "literal" && /\\[nr](?: |\\t)*#\+/.test(last.text);
}
