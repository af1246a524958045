import fc from "fast-check";
import { expect, test } from "vitest";
import { column, PIECE, startRelay, text, typed, uri } from "./relay.ts";

// Rows in W3C JSON are copied from bytes to bytes. A result whose head comes last is read by JSON.parse alone, and
// written by the plain writer. The two must give the same bytes.

const HEADERS = {
  paged: "pagination: 7",
  pagedBy: "pagination: 7\n#+ pageBy: x",
  nested: 'transform: { id: "?x", $anchor: id, values: ["?value"] }',
  typed: "columns: { x: string }",
};
const files = Object.entries(HEADERS).map(([name, header]) => [
  `queries/${name}.rq`,
  `#+ ${header}\nSELECT ?x ?value { ?x ?p ?value } ORDER BY ?x`,
]);
const relay = await startRelay({ files: Object.fromEntries(files) });

const { TEST_RUNS, TEST_SEED = 0 } = process.env;
const runs = (seed, usual) => ({
  seed: seed + 10 * TEST_SEED,
  numRuns: Number(TEST_RUNS ?? usual),
  endOnFailure: true,
});
const LONG = { timeout: TEST_RUNS ? 0 : undefined };

/** Short results are not copied. */
const PADDING = 7000;
const VARS = ["x", "value", "$1(.)", "coë/"];
const DATATYPES = ["integer", "byte", "positiveInteger", "decimal", "double", "boolean", "string", "date"];

const value = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.string({ unit: fc.constantFrom(...'a /"\\\n\t\x7f\0ë€😀\u2028\ufeff', "\ud800"), maxLength: 30 }),
  fc.constantFrom("1", "2", "\\", '"value":"', '"}},{"x":{"value":"', "$&"),
);
const number = fc.oneof(
  fc.nat().map(String),
  fc.constantFrom("0", "00", "07", "128", "-0", "-1", "+1", "1.0", "1e3", "1:", "/", "9007199254740993"),
  fc.constantFrom("true", "false", "True", "truer", "tru", ""),
);
const usualTerm = fc.oneof(
  value.map(uri),
  value.map(text),
  fc.tuple(value, fc.constantFrom("nl", "en", "nl-BE", "")).map(([one, tag]) => text(one, { "xml:lang": tag })),
  fc.tuple(fc.oneof(number, value), fc.constantFrom(...DATATYPES)).map(([one, datatype]) => typed(one, datatype)),
  number.map((one) => ({ type: "typed-literal", datatype: typed("", "int").datatype, value: one })),
  value.map((one) => ({ value: one, type: "bnode" })),
);
/** The copier leaves these, and all that follows, to the plain reader. */
const oddTerm = fc.oneof(
  value.map((one) => text(one, { note: { value: "not the term's" } })),
  fc.constant(null),
);
const term = fc.oneof({ arbitrary: usualTerm, weight: 100 }, { arbitrary: oddTerm, weight: 1 });
const members = [
  ["x", term],
  ["value", fc.constant(text("same"))],
  [VARS[2], value.map(text)],
  [VARS[3], term],
].map(([name, one]) => fc.tuple(fc.constant(name), one));
const row = fc
  .tuple(...members)
  .chain((all) => fc.shuffledSubarray(all, { minLength: 1 }))
  .map(Object.fromEntries);
const rows = fc.array(fc.oneof({ arbitrary: row, weight: 100 }, { arbitrary: fc.constant({}), weight: 1 }), {
  minLength: 10,
  maxLength: 40,
});

const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
const SPELLINGS = [
  (document) => JSON.stringify(document),
  (document) => `\ufeff${JSON.stringify(document, null, 2)}`,
  (document) => JSON.stringify(document, null, "\t").replaceAll("\n", "\r\n"),
  (document) => JSON.stringify(document).replaceAll("/", "\\/"),
  (document) => JSON.stringify(document).replace(/[\u0100-\uffff]/g, escaped),
  (document) => JSON.stringify(document).replaceAll('"value":"same"', '"\\u0076alue":"1"'),
  (document) => JSON.stringify(document).replaceAll('"value":"same"', '"value":"first","value":"last"'),
  (document) => JSON.stringify(document).replaceAll('"$1(.)":', '"x":'),
];

const document = fc.tuple(rows, fc.constantFrom(...SPELLINGS)).map(([bindings, spell]) => {
  return Buffer.from(spell({ head: { vars: VARS }, results: { bindings } }) + " ".repeat(PADDING));
});
const request = fc.oneof(
  fc.constantFrom("rows", "json", "rows", "json", "tsv", "rows&column=x").map((format) => ({ format })),
  fc.constantFrom(...Object.keys(HEADERS)).map((stored) => ({ stored })),
);

async function read(chunks, options) {
  const { status, text: body } = await relay("json", chunks, options);
  return status === 200 ? body : status;
}

function plainly(written, options) {
  try {
    const { head, results } = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(written));
    return read(JSON.stringify({ results, head }), options);
  } catch {
    return 502;
  }
}

const SPACES = Buffer.alloc(PIECE, " ");
const ROWS = Buffer.from('{"x":{"type":"uri","value":"urn:filler"}},'.repeat(PIECE / 32));

/** In two chunks, with so much filler before the rows that the first is read before the second comes. */
function cutAt(written, seed, filler) {
  const start = written.indexOf("[", written.indexOf("bindings")) + 1;
  const cut = start + (seed % (written.length - PADDING - start));
  return [Buffer.concat([written.subarray(0, start), filler, written.subarray(start, cut)]), written.subarray(cut)];
}

test("rows come out as JSON.parse reads them, wherever the text is cut", LONG, async () => {
  const property = fc.asyncProperty(document, request, fc.noBias(fc.nat()), async (written, options, seed) => {
    const expected = await plainly(written, options);
    expect(expected).toBeTypeOf("string");
    expect(await read(written, options)).toBe(expected);
    expect(await read(cutAt(written, seed, SPACES), options)).toBe(expected);
    const chunks = cutAt(written, seed, ROWS);
    expect(await read(chunks, options)).toBe(await plainly(Buffer.concat(chunks), options));
  });
  await fc.assert(property, runs(3, 150));
});

test("changed bytes among the rows are read, or refused, as JSON.parse would", LONG, async () => {
  const outcomes = new Set();
  const wrong = fc.oneof(
    fc.constantFrom(...Buffer.from('{}[]",:\\u0 \n\t\0\x1f\x7f'), 0xa0, 0xff).map((byte) => [byte]),
    fc.array(fc.constantFrom(0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xe0, 0xed, 0xf0, 0xf4, 0xf5), {
      minLength: 2,
      maxLength: 4,
    }),
  );
  const property = fc.asyncProperty(
    document,
    request,
    fc.noBias(fc.nat()),
    wrong,
    async (written, options, seed, bytes) => {
      const start = written.indexOf("bindings");
      const damaged = Buffer.from(written);
      damaged.set(bytes, start + (seed % (written.length - PADDING - start)));
      const expected = await plainly(damaged, options);
      outcomes.add(typeof expected);
      expect(await read(damaged, options)).toBe(expected);
    },
  );
  await fc.assert(property, runs(4, 600));
  expect([...outcomes].sort()).toEqual(["number", "string"]);
});

const amongRows = (...terms) => column(...terms, ...Array(200).fill(uri("urn:after")));

test("only UTF-8 is copied, at each edge of what that allows", async () => {
  const [before, after] = amongRows(text("@"))
    .split("@")
    .map((half) => Buffer.from(half));
  for (const first of [0x80, 0xc1, 0xc2, 0xdf, 0xe0, 0xe1, 0xed, 0xef, 0xf0, 0xf1, 0xf4, 0xf5]) {
    for (const second of [0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0]) {
      for (const rest of [[], [0x80], [0xbf, 0x80], [0xc0, 0x80], [0x80, 0x41]]) {
        const written = Buffer.concat([before, Buffer.from([first, second, ...rest]), after]);
        expect(await read(written)).toBe(await plainly(written));
      }
    }
  }
});

test.each([
  ["a row longer than a piece", [uri("urn:first"), text("ë".repeat(2 * PIECE))]],
  ["more datatypes than are learned", Array.from({ length: 400 }, (_, n) => typed("1", `type${n}`))],
  ["a datatype too long to be learned", [uri("urn:first"), typed("1", "long".repeat(500))]],
])("%s loses nothing", async (_, terms) => {
  const written = Buffer.from(amongRows(...terms));
  const answer = await read(written, { format: "json" });
  expect(JSON.parse(answer).results.bindings).toHaveLength(terms.length + 200);
  expect(answer).toBe(await plainly(written, { format: "json" }));
});

test.each([
  ["results", (whole) => whole.replace(/\}$/, ',"results":{"bindings":[]}}')],
  ["bindings", (whole) => whole.replace(/\}\}$/, ',"bindings":[]}}')],
])('a second "%s" is refused, since rows of the first may have been written', async (_, repeat) => {
  for (const whole of [column(uri("urn:only")), amongRows()]) {
    const { status, json } = await relay("json", repeat(whole));
    expect([status, json.detail]).toEqual([502, expect.stringContaining("two lists of bindings")]);
  }
});

test("a broken escape is refused, also in a member that a second one replaces", async () => {
  const written = amongRows(text("@")).replace('"@"}', '"\\x"},"x":{"type":"literal","value":"second"}');
  expect([await read(written), await read(written.replace("\\x", "x"))]).toEqual([
    502,
    expect.stringContaining("second"),
  ]);
});
