import type { RdfDataset } from "../../model/engine.ts";
import { Problem } from "../../model/problem.ts";
import type { Edit } from "./edits.ts";
import { datasetClauses, isStated } from "./rdf-dataset.ts";
import type { Token } from "./tokens.ts";

/** One operation of an update, without its prologue. */
export interface Step {
  tokens: Token[];
  /** Those of `tokens` that stand outside all braces. */
  outline: Token[];
  /** The keyword of `INSERT … WHERE` or `DELETE … WHERE`, but not that of the short form `DELETE WHERE`. */
  where?: Token;
}

export function splitSteps(tokens: Token[]): Step[] {
  const steps: Step[] = [];
  let step: Step | undefined;
  let depth = 0;

  for (const token of tokens) {
    const { word } = token;
    if (word === ";" && depth === 0) step = undefined;
    if (!step) {
      if (["", ";", "PREFIX", "BASE"].includes(word)) continue;
      step = { tokens: [], outline: [] };
      steps.push(step);
    }
    if (word === "}") depth--;
    if (word === "WHERE" && depth === 0 && step.outline.length > 1) step.where = token;
    if (depth === 0) step.outline.push(token);
    if (word === "{") depth++;
    step.tokens.push(token);
  }
  return steps;
}

/** The dataset that the request states for a step's `WHERE`, in parameters or in the text. */
export function statedDataset(step: Step, parameters: RdfDataset): RdfDataset {
  if (!isStated(parameters)) return datasetClauses(step.outline, "USING");
  // SPARQL 1.1 Protocol §2.2.3.
  if (step.outline.some(({ word }) => word === "USING" || word === "WITH")) {
    throw new Problem("bad-request", "State the dataset in parameters, or with USING and WITH, but not both ways.");
  }
  return parameters;
}

/** Oxigraph takes no dataset beside an update. This edit writes one into a step, in the place of its own. */
export function usingClauses(outline: Token[], where: Token, { defaultGraphs, namedGraphs }: RdfDataset): Edit {
  const clauses = [
    ...defaultGraphs.map((iri) => `USING ${iriReference(iri)}`),
    ...namedGraphs.map((iri) => `USING NAMED ${iriReference(iri)}`),
  ];
  const first = outline.find(({ word }) => word === "USING") ?? where;
  return { start: first.start, end: where.start, text: [...new Set(clauses)].join(" ") };
}

function iriReference(iri: string): string {
  if (/[<>\s]/.test(iri)) throw new Problem("bad-request", "A graph name must be an absolute IRI.");
  return `<${iri}>`;
}
