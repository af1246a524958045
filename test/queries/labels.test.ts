import { describe, expect, test } from "vitest";
import { EX, serveQueries } from "./project.ts";

const trig = `
  @prefix ex: <${EX}> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
  @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
  ex:a ex:type ex:Van ; ex:kg 900 . ex:b ex:type ex:Bike ; ex:kg 40 . ex:c ex:type ex:Boat ; ex:kg 900 .
  ex:d ex:kg 5 . ex:e ex:type "a text" ; ex:kg 7 .
  ex:Van rdfs:label "Van"@en, "Bestelwagen"@nl, "Lieferwagen"@de ; skos:prefLabel "Camionette"@nl-BE ;
    skos:definition "It has a roof."@en .
  ex:Bike rdfs:label "Fiets"@nl, "Bike", ex:NoText ; skos:prefLabel "Rijwiel"@nl, "Tweewieler"@nl .
  ex:Boat rdfs:label "Bateau"@fr .
  ex:x ex:part [ rdfs:label "Wheel"@en, "Wiel"@nl ], ex:Van, [] .
`;
const TYPES = "SELECT ?s ?type { ?s ex:kg ?kg OPTIONAL { ?s ex:type ?type } } ORDER BY ?s";
const QUERIES = {
  types: `#+ labels: [type]\n${TYPES}`,
  paged: `#+ labels: [type]\n#+ pagination: 2\n#+ sortable: [typeLabel, s]\n${TYPES}`,
  defined: `#+ labels:\n#+   name: { of: type }\n#+   definition: { of: type, from: [skos:definition] }\n${TYPES} LIMIT 1`,
  parts: "#+ labels: [part]\nSELECT ?part { ex:x ex:part ?part }",
  plain: TYPES,
};

describe("labels", () => {
  const api = serveQueries("node", QUERIES, { trig });
  const labels = async (search, headers) =>
    (await api.call(`types?column=typeLabel&${search}`, undefined, headers)).json;

  test.each([
    ["en", ["Van", "Bike", "Bateau"]],
    ["nl", ["Bestelwagen", "Rijwiel", "Bateau"]],
    ["NL-be", ["Camionette", "Rijwiel", "Bateau"]],
    ["nl-NL", ["Bestelwagen", "Rijwiel", "Bateau"]],
    ["fr,de,en", ["Lieferwagen", "Bike", "Bateau"]],
    ["es", ["Camionette", "Bike", "Bateau"]],
  ])("label-language=%s chooses by language, then by property, then by text", async (languages, expected) => {
    expect(await labels(`label-language=${languages}`)).toEqual([...expected, null, null]);
  });

  test("Accept-Language is read by weight, and the control wins over it", async () => {
    const header = (value) => ({ "accept-language": value });
    expect((await labels("", header("en;q=0.5, de;q=0.9, nl;q=0, *")))[0]).toBe("Lieferwagen");
    expect((await labels("", header("!!, en")))[0]).toBe("Van");
    expect((await labels("label-language=nl", header("en")))[0]).toBe("Bestelwagen");
  });

  test("the columns follow the query's own, and keep their language in other formats", async () => {
    expect((await api.call("defined?label-language=nl")).json).toEqual({
      columns: ["s", "type", "name", "definition"],
      rows: [{ s: `${EX}a`, type: `${EX}Van`, name: "Bestelwagen", definition: "It has a roof." }],
    });
    const { json } = await api.call("defined?label-language=nl&format=json");
    expect(json.results.bindings[0].name).toEqual({ type: "literal", value: "Bestelwagen", "xml:lang": "nl" });
    expect((await api.call("defined?label-language=en&format=csv")).text).toBe(
      `s,type,name,definition\r\n${EX}a,${EX}Van,Van,It has a roof.\r\n`,
    );
  });

  test("a blank node gets its label too", async () => {
    const rows = await api.rows("parts?label-language=nl");
    expect(rows.map(([part, label]) => `${part.startsWith("_:")} ${label}`).sort()).toEqual([
      "false Bestelwagen",
      "true Wiel",
      "true null",
    ]);
  });

  test("the store is asked for the labels of one page only", async () => {
    await api.call("paged?pageSize=1");
    expect(api.sent()).toContain(`${EX}Van`);
    expect(api.sent()).not.toContain(`${EX}Boat`);
  });

  test("sorting by a label sorts all pages, in the caller's language", async () => {
    const { json } = await api.call("paged?sort-by=-typeLabel&label-language=nl&with-total");
    expect(json).toMatchObject({ rows: [{ typeLabel: "Rijwiel" }, { typeLabel: "Bestelwagen" }], total: 5 });
    const next = await (await api.gateway.fetch(json.next)).json();
    expect(next).toMatchObject({ rows: [{ typeLabel: "Bateau" }, { s: `${EX}d` }], total: 5 });
  });

  test.each([
    ['types?label-language=en"', "label-language"],
    [`types?label-language=${"en,".repeat(10)}nl`, "label-language"],
    ["plain?label-language=en", "label-language"],
    ["plain?sort-by=s", "sort-by"],
    ["paged?sort-by=type", "sort-by"],
    ["paged?sort-by=s,-s", "sort-by"],
    ["plain?with-total", "with-total"],
    ["plain?all-pages", "all-pages"],
    ["paged?all-pages&page=2", "page"],
  ])("%s is refused", async (target, parameter) => {
    expect((await api.call(target)).json).toMatchObject({ status: 400, code: "bad-parameter", parameter });
  });
});
