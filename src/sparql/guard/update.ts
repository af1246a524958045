// The graph rules for an update.
import type { Statement } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import type { Token } from "../../model/token.ts";
import { iriOf, isVerb, problemAt, spell, splitOperations } from "../tokens.ts";
import { contain } from "./contain.ts";
import {
  cannotWrite,
  fromParameters,
  isEmpty,
  orDefault,
  readableGraph,
  type Selection,
  stateInFull,
  toParameters,
  writableGraph,
} from "./graphs.ts";
import { confinePattern, takeClauses } from "./pattern.ts";
import type { AllowedGraphs, Scope } from "./scope.ts";
import { allowedSource } from "./services.ts";

/** Every WHERE gets the whole list of graphs, so many short operations could grow out of all proportion. */
const MOST_GROWTH = 8_000_000;

interface Context {
  scope: Scope;
  allowed: AllowedGraphs;
  /** From the protocol's parameters. */
  given: Selection;
}

export function confineUpdate(
  tokens: Token[],
  scope: Scope,
  parameters: Statement["graphs"],
): Pick<Statement, "text" | "graphs"> {
  const given = fromParameters(parameters, "update", scope);
  const clash = isEmpty(given) ? undefined : tokens.find(({ text }) => text === "USING" || text === "WITH");
  if (clash) {
    // SPARQL 1.1 Protocol §2.2.3
    throw problemAt(clash, "bad-request", `Name the graphs with ${clash.text} or with "using-" parameters, not both.`);
  }
  const { allowed } = scope;
  let room = MOST_GROWTH + tokens.reduce((length, { text }) => length + text.length + 1, 0);
  const texts = splitOperations(tokens).map((all) => {
    const start = all.findIndex(isVerb);
    if (start < 0) return spell(all);
    const operation = all.slice(start);
    const text = allowed ? closedOperation(operation, { scope, allowed, given }) : openOperation(operation, scope);
    room -= text.length;
    if (room < 0) throw new Problem("too-large", "The update has too many operations. Send it in parts.");
    return start > 0 ? `${spell(all.slice(0, start))} ${text}` : text;
  });
  return { text: texts.join(" ; "), graphs: allowed ? [] : toParameters(given, "update") };
}

function openOperation(tokens: Token[], scope: Scope): string {
  const source = tokens[0]?.text === "LOAD" ? tokens.find(({ kind }) => kind === "iri") : undefined;
  const sent = source ? tokens.map((token) => (token === source ? allowedSource(token, scope) : token)) : tokens;
  return spell(sent.some(({ text }) => text === "SERVICE") ? confinePattern(sent, scope).tokens : sent);
}

/** The operation, with every graph that it reads or changes named in so many words. */
function closedOperation(tokens: Token[], context: Context): string {
  const [first, second] = tokens as [Token, Token];
  if (second.text === "DATA") return `${first.text} DATA ${template(tokens.slice(2), undefined, context)}`;
  if (second.text === "WHERE") {
    // DELETE WHERE takes no USING, so it becomes what it is short for (SPARQL 1.1 Update §3.1.3.3).
    return modification([first, ...tokens.slice(2), ...tokens.slice(1)], undefined, context);
  }
  if (first.text === "WITH") return modification(tokens.slice(2), second, context);
  if (first.text === "INSERT" || first.text === "DELETE") return modification(tokens, undefined, context);
  return graphManagement(tokens, context);
}

function modification(tokens: Token[], withGraph: Token | undefined, context: Context): string {
  const { scope, allowed, given } = context;
  const where = tokens.findIndex(({ text }) => text === "WHERE");
  const { stated, rest } = takeClauses("USING", tokens.slice(0, where), scope);
  const insert = rest.findLastIndex(({ text }) => text === "INSERT");
  const clauses = insert > 0 ? [rest.slice(0, insert), rest.slice(insert)] : [rest];
  const templates = clauses.map((clause) => `${clause[0]?.text} ${template(clause.slice(1), withGraph, context)}`);

  // WITH sets the default graph of the pattern unless USING does (SPARQL 1.1 Update §3.1.3).
  const fallback = withGraph ? { merged: [readableGraph(iriOf(withGraph), scope, withGraph)], named: [] } : given;
  const pattern = confinePattern(tokens.slice(where), scope);
  const { merged, named } = stateInFull(orDefault(isEmpty(stated) ? fallback : stated, scope), pattern.graphs, allowed);
  const using = [...merged.map((iri) => `USING <${iri}>`), ...named.map((iri) => `USING NAMED <${iri}>`)];
  return [...templates, ...using, spell(contain(pattern.tokens, named))].join(" ");
}

/**
 * A `{ … }` of quads, with each of its triples inside a GRAPH that may be changed. Stores differ on a triple that
 * has none: RDF4J deletes it from every graph.
 */
function template(tokens: Token[], withGraph: Token | undefined, context: Context): string {
  const blocks: string[] = [];
  const last = tokens.length - 1;
  const next = (text: string, from: number): number => {
    let index = from;
    while (index < last && tokens[index]?.text !== text) index++;
    return index;
  };
  for (let start = 1; start < last; ) {
    const inGraph = tokens[start]?.text === "GRAPH";
    const end = next(inGraph ? "}" : "GRAPH", start);
    const graph = changed(inGraph ? tokens[start + 1] : withGraph, tokens[start], context);
    blocks.push(`GRAPH ${graph} { ${spell(tokens.slice(inGraph ? start + 3 : start, end))} }`);
    start = inGraph ? end + 1 : end;
    if (tokens[start]?.text === ".") start++;
  }
  return ["{", ...blocks, "}"].join(" ");
}

/** LOAD, CLEAR, DROP, CREATE, ADD, COPY and MOVE. */
function graphManagement(tokens: Token[], context: Context): string {
  const { scope, allowed } = context;
  const [verb] = tokens as [Token];
  const head = spell(tokens.slice(0, tokens[1]?.text === "SILENT" ? 2 : 1));
  const operands = tokens.slice(1).filter(({ text }) => !["SILENT", "GRAPH", "INTO", "TO"].includes(text));
  const [first, second] = operands as [Token, Token?];
  if (verb.text === "LOAD") {
    return `${head} ${allowedSource(first, scope).text} INTO GRAPH ${changed(second, verb, context)}`;
  }
  if (!second) return `${head} GRAPH ${changed(first, verb, context)}`;
  if (verb.text === "MOVE") return `${head} ${changed(first, verb, context)} TO ${changed(second, verb, context)}`;
  const source = first.kind === "iri" ? iriOf(first) : allowed.laces?.own;
  if (source === undefined) {
    throw problemAt(first, "graph-not-allowed", `"${scope.name}" cannot copy from DEFAULT. ${allowed.advice.read}`);
  }
  return `${head} <${readableGraph(source, scope, first)}> TO ${changed(second, verb, context)}`;
}

/** The graph that a write goes to, spelled for the upstream. `graph` is absent if the write at `place` names none. */
function changed(graph: Token | undefined, place: Token | undefined, { scope, allowed }: Context): string {
  if (!graph || graph.text === "DEFAULT") return `<${writableGraph(undefined, scope, allowed, graph ?? place)}>`;
  if (graph.kind === "iri") return `<${writableGraph(iriOf(graph), scope, allowed, graph)}>`;
  throw cannotWrite(
    graph.kind === "variable" ? "a graph named by a variable" : `${graph.text} graphs`,
    scope,
    allowed,
    graph,
  );
}
