// The numbers in a JSON text that `JSON.parse` would round. Node 20 cannot show a reviver their source.

/** Escapes, quotes, and numbers that are long or small enough to lose a digit. */
const PIECE = /\\.|"|(?<![\d.eE+-])(?=-?[\d.]{16}|[\d.-]+[eE]-\d{3})[\d.eE+-]+/g;
const SUSPECT = /[\d.]{16}|[eE]-\d{3}/;

/** Valid JSON, with `replace(number)` in the place of each number that a double does not give back as written. */
export function replaceRounded(json: string, replace: (number: string) => string): string {
  if (!SUSPECT.test(json)) return json;
  let inString = false;
  return json.replace(PIECE, (piece) => {
    if (piece === '"') inString = !inString;
    const isRounded = !inString && piece !== '"' && digitsOf(piece) !== digitsOf(String(Number(piece)));
    return isRounded ? replace(piece) : piece;
  });
}

/** The significant digits of a number. */
export function digitsOf(number: string): string {
  const [mantissa = ""] = number.split(/e/i, 1);
  return /[1-9](?:\d*[1-9])?/.exec(mantissa.replace(".", ""))?.[0] ?? "";
}
