// What a file in a store's own dialect may not hold on a closed dataset.

import { excerpt } from "../../model/problem.ts";
import type { Place, Token } from "../../model/token.ts";
import { parse } from "../read/grammar.ts";
import { asSelect, flatten, holds, nest, type Part, partsOf } from "../read/nesting.ts";
import { isStandardKeyword } from "../read/terminals.ts";
import { isVerb, type Operation, problemAt, splitOperations } from "../tokens.ts";
import type { Scope } from "./scope.ts";

/** Virtuoso's pragmas that neither name a graph nor fetch one. It has dozens that do, so these are listed. */
const PRAGMAS = new Set(
  `input:inference input:same-as input:ifp sql:select-option sql:table-option sql:signal-void-variables
  sql:signal-unconnected-variables sql:big-data-const sql:log-enable sql:describe-mode sql:comments output:maxrows`
    .split(/\s+/)
    .map((name) => `DEFINE ${name}`),
);

/** Their texts are pasted into SQL. */
const SQL_OPTION = /^(?:DEFINE sql:|TABLE_OPTION$)/;

const OTHER_SOURCES = new Set(["QUAD", "STORAGE", "VIRTUAL", "MACRO", "DEFMACRO", "USING", "DEFINE"]);

/** `place` is refused, and `advice` says what to write. */
type Refuse = (place: Place, what: string, advice?: string) => never;

export function refuseWaysOut({ form, tokens }: Operation, { name }: Scope): void {
  const refuse: Refuse = (place, what, advice = "Name graphs with FROM and GRAPH alone.") => {
    throw problemAt(place, "graph-not-allowed", `${what} could reach beyond the graphs of "${name}". ${advice}`);
  };
  for (const operation of form === "update" ? splitOperations(tokens) : [tokens]) {
    const start = operation.findIndex(isVerb);
    const [prologue, rest] = start < 0 ? [operation, []] : [operation.slice(0, start), operation.slice(start)];
    checkPrologue(prologue, refuse);
    const parts = nest(rest);
    if (form === "update") checkParts(patternOfUpdate(parts), { refuse });
    else checkParts(parts, { refuse, isOutermost: true });
  }
}

function checkPrologue(tokens: Token[], refuse: Refuse): void {
  for (const [index, token] of tokens.entries()) {
    const isValue = /^(?:BASE|DEFINE .*)$/.test(tokens[index - 1]?.text ?? "") && token.kind !== "symbol";
    if (token.text === "BASE" || isValue) continue;
    const next = tokens[index + 1];
    if (!PRAGMAS.has(token.text)) refuse(token, `${excerpt(token.text)} ${excerpt(next?.text ?? "")}`.trim());
    checkSqlOption(token, next, refuse);
  }
}

/** The guard writes an update anew, which takes the standard's form. So only its WHERE may be in a dialect. */
function patternOfUpdate(parts: Part[]): Part[] {
  const where = parts.findIndex(({ text }, index) => text === "WHERE" && parts[index - 1]?.text !== "DELETE");
  const pattern = where < 0 ? undefined : parts[where + 1];
  const emptied = (part: Part): Part => (part === pattern && part.kind === "bracketed" ? { ...part, parts: [] } : part);
  parse(flatten(parts.map(emptied)));
  return pattern ? [pattern] : [];
}

interface Context {
  refuse: Refuse;
  isOutermost?: boolean;
  inOption?: boolean;
  /** Under MINUS or EXISTS. */
  inTest?: boolean;
}

function checkParts(parts: Part[], context: Context): void {
  for (const [index, part] of parts.entries()) {
    const before = parts[index - 1]?.text;
    if (part.kind !== "bracketed") {
      checkToken(part, (offset) => parts[index + offset], context);
      continue;
    }
    const inTest = context.inTest || before === "MINUS" || before === "EXISTS";
    checkSubquery(part, inTest, context.refuse);
    checkParts(part.parts, { refuse: context.refuse, inTest, inOption: context.inOption || before === "OPTION" });
  }
}

function checkToken(token: Token, near: (offset: number) => Part | undefined, context: Context): void {
  const { kind, text } = token;
  const { refuse, isOutermost, inOption } = context;
  const next = near(1);
  const shown = `${excerpt(text)} ${excerpt(next?.text ?? "")}`.trim();
  if (kind === "vendor" && /\w:/.test(text)) refuse(token, shown);
  if (kind !== "keyword") return;
  checkSqlOption(token, next, refuse);

  const namesSomething = !inOption && !isStandardKeyword(text) && next?.kind === "iri";
  if (OTHER_SOURCES.has(text) || namesSomething || (text === "WITH" && next?.text !== "{")) refuse(token, shown);
  if (text === "GRAPH" && !((next?.kind === "iri" || next?.kind === "variable") && near(2)?.text === "{")) {
    refuse(next ?? token, "This GRAPH", "Write GRAPH <IRI> { … } or GRAPH ?variable { … }.");
  }
  if (text !== "FROM") return;
  if (!isOutermost) refuse(token, "FROM in a subquery", "Use GRAPH there.");
  if (near(-1)?.text === "NOT") refuse(token, "NOT FROM");
  if (near(next?.text === "NAMED" ? 3 : 2)?.text === "OPTION") refuse(token, "FROM with an OPTION");
}

function checkSqlOption(token: Token, value: Part | undefined, refuse: Refuse): void {
  if (!SQL_OPTION.test(token.text) || /^(?:\d+|"[\w ,+-]*")$/.test(value?.text ?? "")) return;
  refuse(token, `This value of ${token.text}`, "Write plain words.");
}

/** `group-keys.ts` mends a subquery that groups by a variable from outside, but only one in the standard's form. */
function checkSubquery(brackets: Part, inTest: boolean, refuse: Refuse): void {
  const parts = partsOf(brackets);
  const advice = "Write it as { SELECT ?key (… AS ?value) WHERE { … } GROUP BY ?key }.";
  if (brackets.text !== "{") {
    const isQuery = parts[0]?.text === "SELECT" || parts[0]?.text === "ASK";
    const mayGroup = isQuery && holds(parts.slice(1), ({ text }) => text === "GROUP" || text === "SELECT");
    if (mayGroup) refuse(brackets, "This subquery in round brackets", advice);
    return;
  }
  if (!inTest || !parts.some(({ text }) => text === "SELECT")) return;
  const isStandard = (part: Part): boolean =>
    part.kind === "variable" ||
    ["SELECT", "DISTINCT", "REDUCED", "*", "WHERE"].includes(part.text) ||
    partsOf(part).at(-2)?.text === "AS";
  if (!asSelect(parts)?.head.every(isStandard)) refuse(brackets, "This subquery under MINUS or EXISTS", advice);
}
