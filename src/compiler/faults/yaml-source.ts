import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type ParsedNode,
  parseDocument,
  stringify,
  type YAMLError,
} from "yaml";
import type { Fault } from "../../files/fault.ts";
import { excerpt, messageOf } from "../../model/problem.ts";

/** The keys and indexes that lead to a value. */
export type Path = readonly PropertyKey[];

export interface YamlSource {
  /** Means nothing unless `faults` is empty. */
  data: unknown;
  faults: Fault[];
  /** The same as nodes, which keep their offsets and scalars as they were written. */
  contents: ParsedNode | null;
  place(offset: number): Omit<Fault, "message">;
  /** Where a value or its key stands. What is not in the file is placed at the key of what should hold it. */
  locate(path: Path, part: "key" | "value"): Omit<Fault, "message">;
}

interface Spot {
  key: number;
  value: number;
  children: Map<PropertyKey, Spot>;
}

type Complain = (offset: number, message: string) => void;

// The library's own words for these speak of its API, or quote the file, where a secret may have been pasted.
const REWORDED = new Map([
  ["TAB_AS_INDENT", "YAML does not indent with tabs. Use spaces."],
  ["MULTIPLE_DOCS", 'The file holds a second YAML document. Remove the line "---".'],
  ["TAG_RESOLVE_FAILED", 'YAML reads "!" as the start of a tag. Put the value in quotes.'],
  ["NON_STRING_KEY", "A key must be plain text."],
  ["RESOURCE_EXHAUSTION", "This is nested too deeply."],
  ["UNEXPECTED_TOKEN", "This is not valid YAML. Check the indentation, quotes and brackets here and just above."],
  ["BLOCK_AS_IMPLICIT_KEY", 'This is not valid YAML. Check how the next line is indented, and quote text with ": ".'],
]);

export function parseYaml(file: string, text: string): YamlSource {
  const lineCounter = new LineCounter();
  // The library's check for repeated keys takes quadratic time, so `indexNodes` does it.
  const options = { lineCounter, merge: true, stringKeys: true, uniqueKeys: false, prettyErrors: false };
  const document = parseDocument(withPlainSpaces(text), options);
  const place = (offset: number): Omit<Fault, "message"> => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line, column: col };
  };
  const faults: Fault[] = [];
  const complain: Complain = (offset, message) => faults.push({ ...place(offset), message });

  // After one syntax error the parser is lost, and the errors that follow would mislead.
  const [error] = [...document.errors, ...document.warnings].sort((a, b) => a.pos[0] - b.pos[0]);
  if (error) complain(error.pos[0], wordsFor(error, text));
  const root = indexNodes(error ? undefined : document.contents, 0, new Set(), complain);

  let data: unknown;
  try {
    if (faults.length === 0) data = document.toJS({ maxAliasCount: 10_000 });
  } catch (failure) {
    complain(0, `Its anchors cannot be expanded: ${messageOf(failure)}.`);
  }
  return {
    data,
    faults,
    contents: document.contents,
    place,
    locate: (path, part) => place(offsetOf(root, path, part)),
  };
}

/** Text that was copied from a web page or a chat often has no-break spaces before and after its keys. */
export function withPlainSpaces(text: string): string {
  return text.replace(/^[ \u00A0-]*(?:[\w.-]{1,128}:\u00A0+)?/gm, (lead) => lead.replaceAll("\u00A0", " "));
}

/** A value as YAML, in quotes where it would be read as something else. */
export function yamlScalar(value: unknown): string {
  return stringify(value, { lineWidth: 0 }).trimEnd();
}

function wordsFor({ code, message, pos }: YAMLError, text: string): string {
  if (text[pos[0]] === "*") return 'YAML reads * as the start of an alias. Put it in quotes: "*".';
  return REWORDED.get(code) ?? `This is not valid YAML: ${message}.`;
}

/** Notes where everything stands, and finds repeated keys and aliases without an anchor. */
function indexNodes(node: unknown, key: number, anchors: Set<string>, complain: Complain): Spot {
  const spot: Spot = { key, value: startOf(node) ?? key, children: new Map() };
  if (isNode(node) && node.anchor) anchors.add(node.anchor);
  if (isAlias(node) && !anchors.has(node.source)) {
    complain(spot.value, "This alias has no anchor above it. If the * is part of a value, put that in quotes.");
  }
  for (const [index, item] of isSeq(node) ? node.items.entries() : []) {
    spot.children.set(index, indexNodes(item, startOf(item) ?? key, anchors, complain));
  }
  for (const pair of isMap(node) ? node.items : []) {
    const name = isScalar(pair.key) ? String(pair.key.source) : "";
    const start = startOf(pair.key) ?? key;
    if (spot.children.has(name)) complain(start, `"${excerpt(name)}" is there twice. Merge the two, or rename one.`);
    spot.children.set(name, indexNodes(pair.value, start, anchors, complain));
  }
  return spot;
}

function startOf(node: unknown): number | undefined {
  return isNode(node) ? node.range?.[0] : undefined;
}

function offsetOf(root: Spot, path: Path, part: "key" | "value"): number {
  let spot = root;
  for (const step of path) {
    const child = spot.children.get(step);
    if (!child) return spot.key;
    spot = child;
  }
  return spot[part];
}
