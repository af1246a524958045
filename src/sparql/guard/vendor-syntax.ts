// The rest of the guard takes tokens that the grammar has accepted. For a file in a store's own dialect, this
// establishes instead what the guard relies on: that brackets pair up, that the form is what it seems, and that graphs
// and services are named in no other way than the standard's.

import type { Form } from "../../model/plan.ts";
import { excerpt, type Problem } from "../../model/problem.ts";
import type { Token } from "../../model/token.ts";
import { isVerb, problemAt, QUERY_FORMS, START, splitOperations } from "../tokens.ts";
import type { Scope } from "./scope.ts";
import { refuseWaysOut } from "./vendor-graphs.ts";

const CLOSING = new Map(Object.entries({ "{": "}", "(": ")", "[": "]", "{|": "|}" }));
const CLOSERS = new Set(CLOSING.values());

const UPDATE_WORDS = ["INSERT", "DELETE", "MODIFY", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "COPY", "MOVE"];

/** Several stores need no space between two words, and read `FROMNAMED` or `trueGRAPH` as two. */
const GUARDED = new RegExp([...UPDATE_WORDS, "GRAPH", "SERVICE", "FROM", "USING", "WITH", "DEFINE"].join("|"));

/** Gives the form of an operation that `confine` can keep to its scope, and refuses any other. */
export function checkVendorSyntax(tokens: Token[], scope: Scope): Form {
  checkBrackets(tokens);
  const form = formOf(tokens);
  for (const index of tokens.keys()) checkWord(tokens, index, form);
  checkLoads(tokens);
  if (scope.allowed) refuseWaysOut({ form, tokens }, scope);
  return form;
}

function checkBrackets(tokens: Token[]): void {
  const open: Token[] = [];
  for (const token of tokens) {
    if (CLOSING.has(token.text)) open.push(token);
    if (!CLOSERS.has(token.text)) continue;
    const opening = open.pop();
    if (!opening) throw fault(token, `This "${token.text}" closes nothing.`);
    if (CLOSING.get(opening.text) !== token.text) {
      throw fault(token, `This "${token.text}" does not fit the "${opening.text}" on line ${opening.line}.`);
    }
  }
  const unclosed = open.pop();
  if (unclosed) throw fault(unclosed, `This "${unclosed.text}" is never closed.`);
}

function formOf(tokens: Token[]): Form {
  const start = tokens.findIndex(isVerb);
  const verb = tokens[start];
  const stray = tokens.slice(0, Math.max(0, start)).find((token) => !isPrologue(token));
  const form = QUERY_FORMS.get(verb?.text) ?? ([...UPDATE_WORDS, "WITH"].includes(verb?.text ?? "") && "update");
  if (form && !stray) return form;
  throw fault(
    stray ?? verb,
    "Begin with SELECT, ASK, CONSTRUCT, DESCRIBE or an update, after PREFIX and DEFINE lines.",
  );
}

/** `BASE <…>`, or a pragma with its values. */
function isPrologue({ kind, text }: Token): boolean {
  return /^(?:BASE|DEFINE .*|,)$/.test(text) || kind === "iri" || kind === "literal" || kind === "number";
}

function checkWord(tokens: Token[], index: number, form: Form): void {
  const token = tokens[index] as Token;
  if (token.kind !== "keyword") return;
  const { text } = token;
  const modifier = text === "FROM" ? "NAMED" : "SILENT";
  const after = index + (tokens[index + 1]?.text === modifier ? 2 : 1);
  const [operand, following] = [tokens[after], tokens[after + 1]];
  const guarded = GUARDED.exec(text)?.[0];

  if (guarded && guarded !== text && operand?.text !== "(") {
    throw fault(token, `A store might read ${guarded} in ${excerpt(text)}. Put spaces between words.`);
  }
  if (form !== "update" && UPDATE_WORDS.includes(text)) {
    throw fault(token, `A query changes nothing, so it takes no ${text}. Give the update a file of its own.`);
  }
  if (text === "SERVICE" && following?.text !== "{") throw fault(operand ?? token, "Write SERVICE <URL> { … }.");
  if ((text === "LOAD" || (text === "FROM" && form !== "update")) && operand?.kind !== "iri") {
    throw fault(operand ?? token, `${text} takes an IRI.`);
  }
  if ((text === "LIMIT" || text === "OFFSET") && operand?.kind === "variable") {
    throw fault(operand, `${text} takes a number.`);
  }
}

/** Virtuoso needs no ";" between operations, and the guard looks for LOAD at the start of one. */
function checkLoads(tokens: Token[]): void {
  for (const operation of splitOperations(tokens)) {
    const verb = operation.find(isVerb);
    const inside = operation.find((token) => token.text === "LOAD" && token !== verb);
    if (inside) throw fault(inside, 'Put ";" between the operations of an update.');
  }
}

function fault(token: Token | undefined, detail: string): Problem {
  return problemAt(token ?? START, "bad-query", detail);
}
