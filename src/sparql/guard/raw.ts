import type { QueryForm, Statement } from "../../model/plan.ts";
import type { Submission } from "../tokens.ts";
import type { Scope } from "./scope.ts";

/** Comments, IRIs, strings and words, so that a form's keyword inside one of the others is passed over. */
const PIECE = /#[^\r\n]*|<[^\s<>]*>|"[^"\r\n]*"|'[^'\r\n]*'|\\.|[\w?$:.-]+/g;
const FORM = /^(select|ask|construct|describe)(?![\w:.-])/i;

/** Vendor syntax goes on untouched. The form only decides how the answer is read. */
export function rawStatement({ kind, text, graphs }: Submission, { endpoint }: Scope): Statement {
  return { form: kind === "update" ? "update" : guessForm(text), endpoint, text, graphs };
}

function guessForm(text: string): QueryForm {
  for (const [piece] of text.matchAll(PIECE)) {
    const form = FORM.exec(piece)?.[1];
    if (form) return form.toLowerCase() as QueryForm;
  }
  return "select";
}
