import { Parser } from "@traqula/parser-sparql-1-1";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RUNTIMES } from "../support/gateway.ts";
import { serveQueries } from "./project.ts";
import { anyText } from "./texts.ts";

const SUFFIXES = ["", "_nl", "_iri", "_integer", "_number", "_boolean", "_xsd_date", "_ex_code"];
const GOOD = { _iri: "urn:a", _integer: "1", _number: "1", _boolean: "true", _xsd_date: "2020-01-01" };

const everywhere = (x) => `SELECT ${x} ?s { ?s ex:p ${x} . VALUES ?v { ${x} } FILTER (?v IN (${x}) || ?v - ${x} < 1) }`;

const PRAGMA = 'DEFINE input:inference "rules" ';

/** Each query, with a value that it takes. */
const SHAPES = {
  ...Object.fromEntries(
    SUFFIXES.map((suffix) => [`shape${suffix}`, [everywhere(`?_x${suffix}`), GOOD[suffix] ?? "a"]]),
  ),
  dialect: [`#+ vendorSyntax: true\n${PRAGMA}${everywhere("?_x")}`, "a"],
  dialect_iri: [`#+ vendorSyntax: true\n${PRAGMA}${everywhere("?_x_iri")}`, "urn:a"],
  placeholders: [`SELECT * { ex:{{x}} <urn:a/{{x}}> "\\\\{{x}}\\"{{&x}}"@nl }`, "a"],
};

const QUERIES = {
  echo: "SELECT (?_text AS ?v) {}",
  all: "#+ parameters: { texts: { list: true } }\nSELECT ?v { VALUES ?v { ?_texts } }",
  "keep.ru": "INSERT DATA { ?_s_iri ex:note ?_text }",
  find: "SELECT ?s { ?s ex:note ?_text }",
  framed: 'SELECT ("\\\\{{text}}\\"" AS ?v) {}',
  ...Object.fromEntries(Object.entries(SHAPES).map(([name, [text]]) => [name, text])),
};

const parser = new Parser();

/** A query's syntax tree, with each IRI and literal reduced to the fact that it is one. */
function structure(text) {
  const isValue = (node) => node?.type === "term" && node.subType !== "variable";
  return JSON.stringify(parser.parse(text.replace(PRAGMA, "")), (key, node) =>
    key === "loc" ? undefined : isValue(node) ? "term" : node,
  );
}

/** The text as a store reads it that expands code point escapes before anything else. */
function expandedFirst(text) {
  return text.replace(/\\u(\p{AHex}{4})|\\U(\p{AHex}{8})/gu, (_, short, long) =>
    String.fromCodePoint(Number.parseInt(short ?? long, 16)),
  );
}

describe.each(RUNTIMES)("on %s", (runtime) => {
  const api = serveQueries(runtime, QUERIES, { dataset: { queries: { folder: "queries", placeholders: true } } });

  test("any text comes back unchanged, from the URL, a form and JSON, and in a placeholder", async () => {
    const comesBack = fc.asyncProperty(anyText, async (text) => {
      const form = new URLSearchParams({ text });
      const answers = await Promise.all([api.rows(`echo?${form}`), api.rows("echo", form), api.rows("echo", { text })]);
      expect(answers).toEqual([[[text]], [[text]], [[text]]]);
      expect(await api.rows("framed", { text })).toEqual([[`\\${text}"`]]);
    });
    await fc.assert(comesBack, { seed: 1, numRuns: 40 });
  });

  test("thousands of texts in a list come back unchanged, also from a store that expands escapes first", async () => {
    const texts = fc.sample(anyText, { seed: 2, numRuns: 3_000 });
    expect((await api.rows("all", { texts })).flat().sort()).toEqual(texts.sort());
    const expanded = api.engine.store.query(expandedFirst(api.sent()));
    expect(expanded.map((row) => row.get("v").value).sort()).toEqual(texts);
  });

  test.each(['say "hi"', "back\\slash\\", "two\r\nlines", "\\u0022", '" } ; DROP ALL #'])(
    "%j is stored and matched as that text",
    async (text) => {
      const s = `urn:${encodeURIComponent(text)}`;
      expect((await api.call("keep", { s, text }, { "x-api-key": "publisher" })).status).toBe(204);
      expect(await api.rows("find", { text })).toEqual([[s]]);
      expect(api.engine.store.match().some(({ object }) => object.value === text)).toBe(true);
    },
  );

  test.each(Object.entries(SHAPES))("no value changes the structure of %s", async (name, [, good]) => {
    // The engine refuses a pragma, but records what it got.
    const { status } = await api.call(name, { x: good });
    expect(status).toBe(name.startsWith("dialect") ? 400 : 200);
    expect(api.sent().startsWith(PRAGMA)).toBe(name.startsWith("dialect"));
    const expected = structure(api.sent());
    const numbers = [fc.integer(), fc.double({ noNaN: true, min: -1e9, max: 1e9 })];
    const value = fc.oneof(
      anyText,
      fc.constant(good),
      fc.tuple(fc.constant(good), anyText).map((two) => two.join("")),
      ...numbers,
    );

    const keepsStructure = fc.asyncProperty(value, async (x) => {
      const before = api.engine.requests.length;
      const { json } = await api.call(name, { x });
      if (api.engine.requests.length === before) return void expect(json.code).toBe("bad-parameter");
      expect(structure(api.sent())).toBe(expected);
      expect(structure(expandedFirst(api.sent()))).toBe(expected);
    });
    await fc.assert(keepsStructure, { seed: 3, numRuns: 30 });
  });
});
