// Inputs that are within the limits, and take many times their size once they are parsed.

/** Joins `each(0)`, `each(1)` and so on, until they come to `size` characters. */
function fill(size, each, separator = "") {
  const parts = [];
  for (let length = 0; length < size; length += parts.at(-1).length + separator.length) parts.push(each(parts.length));
  return { text: parts.join(separator), count: parts.length };
}

function within(start, { text, count }, end = "") {
  return { text: start + text + end, count };
}

export const turtle = (size) =>
  within(
    "@prefix : <urn:> .\n",
    fill(size, (n) => `:s${n} :p ${n} .\n`),
  );

export const blankNodes = (size) =>
  within(
    "@prefix : <urn:> .\n",
    fill(size, (n) => `[] :p ${n} .\n`),
  );

export const jsonLd = (size) =>
  within(
    '{"@context":{"@vocab":"urn:"},"@graph":[',
    fill(size, (n) => `{"@id":"urn:s${n}","p":${n}}`, ","),
    "]}",
  );

export const oneNode = (size) =>
  within(
    '{"@id":"urn:s","urn:p":[',
    fill(size, (n) => `"value ${n}"`, ","),
    "]}",
  );

export const emptyObjects = (size) =>
  within(
    '{"n":1,"rest":[',
    fill(size, () => "{}", ","),
    "]}",
  );

export function rows(size) {
  const term = (type, value) => ({ type, value });
  const row = (n) => JSON.stringify({ id: term("uri", `urn:s${n}`), x: term("literal", `€${n}`) });
  return within('{"head":{"vars":["id","x"]},"results":{"bindings":[', fill(size, row, ","), "]}}");
}
