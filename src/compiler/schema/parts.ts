// Schemas for the values that several sections share.
import { z } from "zod";
import { isIri } from "../../sparql/terms.ts";

// No message in this folder quotes a value: the line and column point at it, and it may be a misplaced secret.

/** A mapping with fixed keys. For unknown keys its message is the valid ones, of which `reportIssues` makes advice. */
export function section<Shape extends z.core.$ZodLooseShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape).join(" ");
  return z.strictObject(shape, { error: ({ code }) => (code === "unrecognized_keys" ? keys : undefined) });
}

/** A mapping whose keys the user chooses. It becomes a Map, because `z.record` drops the name `__proto__`. */
export function dictionary<Value>(key: z.ZodType<string>, value: z.ZodType<Value>): z.ZodType<Map<string, Value>> {
  return z.preprocess((input) => (isMapping(input) ? new Map(Object.entries(input)) : input), z.map(key, value));
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The full forms for which text may stand. The JSON Schema must allow that too. */
export const SHORTHANDS = new WeakSet<object>();

/** A value that may also be written as text. Unlike a plain union's, its faults are the full form's. */
export function shorthand<Full>(expand: (short: string) => unknown, full: z.ZodType<Full>): z.ZodType<Full> {
  const schema = z.preprocess((input) => (typeof input === "string" ? expand(input) : input), full);
  SHORTHANDS.add(full);
  return schema;
}

/** A list, in which a single item may stand without brackets. */
export function list<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return shorthand((single) => [single], z.array(item));
}

/** Text of a given form. */
export function matching(pattern: RegExp, advice: string): z.ZodString {
  return z.string({ error: advice }).trim().regex(pattern, { error: advice, abort: true });
}

export const text = z.string().trim().min(1, { error: "This must not be empty.", abort: true });

/** Names go into URLs and cache keys as they are. */
export const name = matching(
  /^(?!\.\.?$)[A-Za-z0-9_.-]{1,128}$/,
  'A name has at most 128 of A-Z, a-z, 0-9, "_", "-" and ".".',
);

export const secretName = matching(
  /^[A-Z_][A-Z0-9_]{0,63}$/,
  "Give the secret's name, in capitals, digits and _ (as in LACES_TOKEN). Its value belongs in .env or a secrets store.",
);

// RFC 6749 §3.3.
export const scopeName = matching(/^[!#-[\]-~]+$/, "Write one scope, or a list of them, as in [read, edit].");

export const iri = text.refine(isIri, "Write an absolute IRI, without < > or spaces, as in https://example.org/a.");

export function wholeNumber(least: number, most: number): z.ZodInt {
  const error = `Write a whole number from ${least} to ${most}.`;
  return z.int({ error, abort: true }).min(least).max(most);
}
