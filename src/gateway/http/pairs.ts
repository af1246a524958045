// The parameters of a URL or a form.

import { percentDecode } from "../../model/encoding.ts";
import type { Limits } from "../../model/manifest.ts";
import type { Pair } from "../../model/plan.ts";
import { badParameter, Problem } from "../../model/problem.ts";

const MOST_PAIRS = 20_000;

/** The parameters of a form. Unlike `URLSearchParams`, this refuses bytes that are not UTF-8 rather than replace them. */
export function parsePairs(text: string): Pair[] {
  const pieces = text.split("&", MOST_PAIRS + 1);
  if (pieces.length > MOST_PAIRS) throw new Problem("too-large", `A request takes ${MOST_PAIRS} parameters at most.`);
  return pieces.filter(Boolean).map((piece) => {
    const split = piece.indexOf("=");
    return split < 0 ? [decode(piece), ""] : [decode(piece.slice(0, split)), decode(piece.slice(split + 1))];
  });
}

export function urlPairs({ url }: Request): Pair[] {
  const start = url.indexOf("?");
  return start < 0 ? [] : parsePairs(url.slice(start + 1));
}

/** The longest form that can hold a query of the longest length, with every byte escaped. */
export function formLimit({ querySize, bodySize }: Limits): number {
  return Math.min(bodySize, 3 * querySize + 64 * 1024);
}

/** The value of a parameter that may be given once. */
export function single(pairs: Pair[], name: string): string | undefined {
  const values = pairs.filter(([given]) => given === name);
  if (values.length > 1) throw badParameter(name, `"${name}" takes one value. Give it once.`);
  return values[0]?.[1];
}

/** A flag without a value is true. */
export function flag(pairs: Pair[], name: string): boolean {
  const value = single(pairs, name);
  if (value === undefined || value === "false" || value === "0") return false;
  if (value === "" || value === "true" || value === "1") return true;
  throw badParameter(name, `"${name}" takes true, false or no value.`);
}

function decode(text: string): string {
  try {
    return percentDecode(text.replaceAll("+", " "));
  } catch {
    throw new Problem("bad-request", "A parameter has percent escapes that are not UTF-8.");
  }
}
