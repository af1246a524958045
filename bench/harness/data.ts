// The result that the upstream gives, and the rows that are the right answer to it.
import assert from "node:assert/strict";
import { hash } from "node:crypto";

const XSD = "http://www.w3.org/2001/XMLSchema#";
const COLUMNS = ["sign", "label", "width", "lit"];

/** Rows in each result. The large ones are just over 20 MB and 200 MB of W3C JSON. */
export const ROWS = { small: 100, ragged: 100, large: 55_000, huge: 550_000 };

/** Real IRIs often end in a random id, which keeps a result from compressing better than real ones do. */
function row(index) {
  const id = hash("md5", String(index));
  const label = `Sign ${id.slice(0, 6)} near Coëvorden`;
  return { sign: `https://example.org/signs/id/${id}`, label, width: 100 + (index % 900), lit: index % 3 === 0 };
}

/** A third of the rows lack one value or another, and a fifth of the labels need escapes. */
function raggedRow(index) {
  const { label, ...others } = row(index);
  const text = index % 5 === 0 ? `"${label}"\n\tat 1\\2 height` : label;
  const lacking = index % 3 === 0 && { [COLUMNS[1 + ((index / 3) % 3)]]: null };
  return { sign: others.sign, label: text, ...others, ...lacking };
}

function binding({ sign, label, width, lit }, language) {
  const literal = (value, more) => (value === null ? undefined : { type: "literal", ...more, value: String(value) });
  return {
    sign: { type: "uri", value: sign },
    label: label === null ? undefined : { ...literal(label), "xml:lang": language },
    width: literal(width, { datatype: `${XSD}integer` }),
    lit: literal(lit, { datatype: `${XSD}boolean` }),
  };
}

function rowsOf(size) {
  return Array.from({ length: ROWS[size] }, (_, index) => (size === "ragged" ? raggedRow(index) : row(index)));
}

/** In a ragged result, languages alternate, and one label in ten has its `ë` escaped, as Virtuoso writes it. */
export function w3cResult(size) {
  const isRagged = size === "ragged";
  const bindings = rowsOf(size).map((one, index) => {
    const text = JSON.stringify(binding(one, isRagged && index % 2 ? "nl" : "en"));
    return isRagged && index % 10 === 1 ? text.replace("ë", "\\u00EB") : text;
  });
  return Buffer.from(`{"head":{"vars":${JSON.stringify(COLUMNS)}},"results":{"bindings":[${bindings}]}}`);
}

export function rowsResult(size) {
  return JSON.stringify({ columns: COLUMNS, rows: rowsOf(size) });
}

/** Gives a function that throws unless its text is the same JSON as `expected`, however it is spaced. */
export function expecting(expected) {
  const right = String(expected);
  return (text) => {
    const isRight = text === right || JSON.stringify(JSON.parse(text)) === right;
    assert(isRight, `A wrong answer: ${text.slice(0, 500)}`);
  };
}
