// The parameters of a URL or a form.

import { percentDecode } from "../../model/encoding.ts";
import type { Limits } from "../../model/manifest.ts";
import type { Pair } from "../../model/plan.ts";
import { badParameter, Problem } from "../../model/problem.ts";

const MOST_PAIRS = 20_000;

/** The parameters of a form. Unlike `URLSearchParams`, this refuses bytes that are not UTF-8 rather than replace them. */
export function parsePairs(text: string): Pair[] {
  return splitPairs(text, "");
}

/** The same, with `bare` as the value of a name that has no `=`. */
export function splitPairs<Bare>(text: string, bare: Bare): [name: string, value: string | Bare][] {
  const pieces = text.split("&", MOST_PAIRS + 1);
  refuseTooMany(pieces.length);
  return pieces.filter(Boolean).map((piece) => {
    const split = piece.indexOf("=");
    return split < 0 ? [decode(piece), bare] : [decode(piece.slice(0, split)), decode(piece.slice(split + 1))];
  });
}

export function refuseTooMany(pairs: number): void {
  if (pairs > MOST_PAIRS) throw new Problem("too-large", `A request takes ${MOST_PAIRS} parameters at most.`);
}

export function urlPairs(request: Request): Pair[] {
  return parsePairs(searchOf(request));
}

export function searchOf({ url }: Request): string {
  const start = url.indexOf("?");
  return start < 0 ? "" : url.slice(start + 1);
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
  if (value === undefined || ["false", "0", "off"].includes(value)) return false;
  if (["", "true", "1", "on"].includes(value)) return true;
  throw badParameter(name, `"${name}" takes true, false or no value.`);
}

function decode(text: string): string {
  try {
    return percentDecode(text.replaceAll("+", " "));
  } catch {
    throw new Problem("bad-request", "A parameter has percent escapes that are not UTF-8.");
  }
}
