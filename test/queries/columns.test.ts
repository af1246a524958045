import { describe, expect, test } from "vitest";
import { EX, serveQueries } from "./project.ts";

const CONVERSIONS = [
  ["string", "12", "12"],
  ["string", "true", "true"],
  ["iri", '"http://example.org/a"', `${EX}a`],
  ["iri", '"a b"'],
  ["iri", "BNODE()"],
  ["integer", '"12"', 12],
  ["integer", "12.0", 12],
  ["integer", "12.5"],
  ["integer", '"007"'],
  ["integer", "9007199254740993"],
  ["integer", "true"],
  ["number", '"-1.5"', -1.5],
  ["number", '"1e3"', 1000],
  ["number", '"0.12345678901234567891"'],
  ["number", '""'],
  ["number", "ex:a"],
  ["boolean", "1", true],
  ["boolean", '"false"', false],
  ["boolean", "2"],
  ["date", '"2024-02-29"', "2024-02-29"],
  ["date", '"2024-02-29T00:00:00"^^xsd:dateTime', "2024-02-29"],
  ["date", '"2024-02-29T10:00:00"^^xsd:dateTime'],
  ["date", '"2023-02-29"'],
  ["dateTime", '"2024-02-29"^^xsd:date', "2024-02-29T00:00:00"],
].map(([type, term, value], index) => ({ type, term, value, name: `c${index}` }));

const NESTED = '#+ transform: { id: "?s", label: "?label" }\nSELECT ?s ?label { ?s ex:label ?label } ORDER BY ?s';
const QUERIES = {
  ...Object.fromEntries(
    CONVERSIONS.map(({ name, type, term }) => [name, `#+ columns: { x: ${type} }\nSELECT (${term} AS ?x) {}`]),
  ),
  optional: "#+ columns: { x: number }\nSELECT ?x {}",
  required: "#+ columns: { x: { type: number, required: true } }\nSELECT ?x {}",
  several: `#+ columns: { label: string }\n${NESTED}`,
  row: "#+ one: true\nSELECT ?s ?width { ?s ex:width ?width FILTER (?width >= ?_from_integer) }",
  object:
    '#+ one: true\n#+ transform: { id: "?s", all: ["?label"] }\nSELECT * { ?s ex:name ?__name ; ex:label ?label }',
};

const api = serveQueries("node", QUERIES);
const refusal = { status: 502, code: "upstream-invalid" };

describe("columns", () => {
  test.each(CONVERSIONS)("as $type, $term is $value", async ({ name, value }) => {
    const { json } = await api.call(name);
    if (value === undefined) expect(json).toMatchObject({ ...refusal, detail: expect.stringContaining('"x"') });
    else expect(json.rows).toEqual([{ x: value }]);
  });

  test("null is allowed unless the column is required, and other formats stay as they are", async () => {
    expect(await api.rows("optional")).toEqual([[null]]);
    expect((await api.call("required")).json).toMatchObject(refusal);
    expect((await api.call("required?format=json")).status).toBe(200);
  });

  test("a typed field of an object does not turn into a list", async () => {
    expect((await api.call("several")).json).toMatchObject({ ...refusal, detail: expect.stringContaining('"label"') });
  });
});

describe("one", () => {
  test("the body is the row or the object", async () => {
    expect((await api.call("row?from=80")).json).toEqual({ s: `${EX}c`, width: 80 });
    const { json } = await api.call("object?name=stop");
    expect({ ...json, all: json.all.sort() }).toEqual({ id: `${EX}a`, all: ["Halt", "Stop"] });
  });

  test.each([
    ["row?from=100", 404, "not-found"],
    ["row?from=70", 409, "not-unique"],
    ["object?name=none", 404, "not-found"],
    ["object", 409, "not-unique"],
  ])("%s is %i", async (target, status, code) => {
    expect((await api.call(target)).json).toMatchObject({ status, code });
  });

  test("another format gives the table", async () => {
    expect((await api.call("row?from=100&format=csv")).text).toBe("s,width\r\n");
  });
});
