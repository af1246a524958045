import { digitsOf } from "../../model/json-numbers.ts";
import { XSD } from "../../sparql/prefixes.ts";
import type { Term } from "./table.ts";

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/;
const DOUBLE = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

const TRUTHS = new Map([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);

/** Gives `undefined` for a text that is ill-typed, or that a JSON number would change. */
type Parse = (text: string) => number | boolean | undefined;

const SAFE = Number.MAX_SAFE_INTEGER;
const PARSERS = new Map<string | undefined, Parse>(
  Object.entries({
    boolean: truthOf,
    decimal,
    double,
    float: double,
    integer: integer(-SAFE, SAFE),
    long: integer(-SAFE, SAFE),
    int: integer(-(2 ** 31), 2 ** 31 - 1),
    short: integer(-32_768, 32_767),
    byte: integer(-128, 127),
    nonNegativeInteger: integer(0, SAFE),
    positiveInteger: integer(1, SAFE),
    nonPositiveInteger: integer(-SAFE, 0),
    negativeInteger: integer(-SAFE, -1),
    unsignedLong: integer(0, SAFE),
    unsignedInt: integer(0, 2 ** 32 - 1),
    unsignedShort: integer(0, 65_535),
    unsignedByte: integer(0, 255),
  }).map(([name, parse]) => [XSD + name, parse]),
);

/** A term as the JSON text of its plain value. */
export function plainJson(term: Term | undefined): string {
  if (term === undefined) return "null";
  if (term.type === "bnode") return `"_:${term.value}"`;
  const value = plainValue(term);
  if (value === undefined) return JSON.stringify(term.value);
  return Object.is(value, -0) ? "-0.0" : String(value);
}

/** The number or boolean that a term stands for, if nothing is lost by that. */
export function plainValue({ value, datatype }: Term): number | boolean | undefined {
  return datatype === undefined ? undefined : PARSERS.get(datatype)?.(value);
}

/** Whether its datatype is that of a number or a boolean. */
export function mayHaveValue({ datatype }: Term): boolean {
  return PARSERS.has(datatype);
}

export function isNumber(term: Term): boolean {
  return mayHaveValue(term) && DOUBLE.test(term.value);
}

export function truthOf(text: string): boolean | undefined {
  return TRUTHS.get(text);
}

function integer(least: number, most: number): Parse {
  return (text) => {
    const value = INTEGER.test(text) ? Number(text) : Number.NaN;
    // Only floating point has a negative zero.
    return value >= least && value <= most ? value + 0 : undefined;
  };
}

function decimal(text: string): number | undefined {
  const value = DECIMAL.test(text) ? Number(text) : Number.NaN;
  // A double keeps any fifteen digits.
  const isKept = text.length <= 15 || digitsOf(text) === digitsOf(String(value));
  return Math.abs(value) <= SAFE && isKept ? value + 0 : undefined;
}

function double(text: string): number | undefined {
  const value = DOUBLE.test(text) ? Number(text) : Number.NaN;
  return Number.isFinite(value) && (value !== 0 || digitsOf(text) === "") ? value : undefined;
}
