import { beforeEach, expect, test } from "vitest";
import { INITIAL } from "./closed-dataset.ts";

const [B] = INITIAL.b;
const X = "urn:x urn:p x";

const as = (type, body) => ({ headers: { "content-type": type }, body });
const turtle = (body) => as("text/turtle", body);
const linesOf = ({ text }) => text.trim().split("\n").sort();

/** The data routes work, within the rules of a closed dataset. */
export function testGraphStore(served) {
  beforeEach(served.reset);
  const expectB = async (b) => expect(await served.contents()).toEqual({ ...INITIAL, b });

  test("GET gives one graph, or the default graph", async () => {
    const b = '<urn:s> <urn:p> "b" .';
    expect(linesOf(await served.data.send("GET", { graph: "b", format: "ntriples" }))).toEqual([b]);
    const merged = await served.data.send("GET", "default", { headers: { accept: "application/n-triples" } });
    expect(linesOf(merged)).toEqual(['<urn:m> <urn:p> "a" .', b, "<urn:s> <urn:p> <urn:m> ."]);
  });

  test.each([
    ["POST", '<urn:x> <urn:p> "x" .', [B, X]],
    ["PUT", '<urn:x> <urn:p> "x" .', [X]],
    ["POST", "# nothing", [B]],
    ["PUT", "# nothing", []],
  ])("%s of %s", async (method, body, b) => {
    expect(await served.data.send(method, { graph: "b" }, turtle(body))).toMatchObject({ status: 204 });
    await expectB(b);
  });

  test("DELETE empties a graph", async () => {
    expect(await served.data.send("DELETE", { graph: `${served.base}b` })).toMatchObject({ status: 204 });
    await expectB([]);
  });

  test("data/delete removes the triples of its body from that graph alone", async () => {
    const body = turtle('<urn:s> <urn:p> "b", "SECRET", <urn:m> .');
    expect(await served.remove.send("POST", { graph: "b" }, body)).toMatchObject({ status: 204 });
    await expectB([]);
  });

  test("text stays text", async () => {
    const value = "\" } } ; DROP ALL # \\u0022 \\ \n\t''' Coëvorden 道";
    const body = as("application/ld+json", JSON.stringify({ "@id": "urn:x", "urn:p": value }));
    expect(await served.data.send("PUT", { graph: "b" }, body)).toMatchObject({ status: 204 });
    await expectB([`urn:x urn:p ${value}`]);
  });

  test("blank nodes, languages and datatypes are kept", async () => {
    const body = turtle('<urn:x> <urn:p> [ <urn:q> "weg"@nl ; <urn:r> "z"^^<urn:t> ] .');
    expect(await served.data.send("PUT", { graph: "b" }, body)).toMatchObject({ status: 204 });
    const text = "SELECT (LANG(?q) AS ?l) (DATATYPE(?r) AS ?t) { <urn:x> <urn:p> [ <urn:q> ?q ; <urn:r> ?r ] }";
    expect(await served.sparql.rows(text)).toEqual(["nl urn:t"]);
  });

  test("a body of thousands of triples arrives whole, with its blank nodes still joined", async () => {
    const many = Array.from({ length: 5_500 }, (_, index) => `<urn:x> <urn:p> ${index} .`).join("\n");
    const body = turtle(`_:n <urn:first> 1 . ${many} _:n <urn:last> 2 .`);
    expect(await served.data.send("PUT", { graph: "b" }, body)).toMatchObject({ status: 204 });
    const text = "SELECT (COUNT(?o) AS ?n) { <urn:x> <urn:p> ?o . [] <urn:first> 1 ; <urn:last> 2 }";
    expect(await served.sparql.rows(text)).toEqual(["5500"]);
  });

  test("thousands of joined blank nodes arrive whole, beside those of an earlier POST", async () => {
    const items = Array.from({ length: 700 }, (_, index) => index);
    const body = turtle(
      `<urn:x> <urn:list> _:n . _:n <urn:self> _:n ; <urn:items> (${items.join(" ")}) ; <urn:to> <urn:x> .`,
    );
    for (const method of ["PUT", "POST"]) {
      expect(await served.data.send(method, { graph: "b" }, body)).toMatchObject({ status: 204 });
    }
    const rows = (text) => served.sparql.rows(text, { "default-graph-uri": "b" });
    expect(await rows("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")).toEqual([String(2 * 1_404)]);
    const heads = "<urn:x> <urn:list> ?n . ?n <urn:self> ?n ; <urn:to> <urn:x> ; <urn:items> [ rdf:first ?first ]";
    expect(await rows(`SELECT ?first { ${heads} FILTER isBlank(?n) }`)).toEqual(["0", "0"]);
    const pairs = await rows("SELECT ?a ?b { ?n rdf:first ?a ; rdf:rest [ rdf:first ?b ] }");
    const expected = items.slice(1).map((item) => `${item - 1} ${item}`);
    expect(pairs).toEqual([...expected, ...expected].sort());
  });

  test("among thousands of blank nodes, a literal is stored as it is for an IRI", async () => {
    const literals = `true, 1.50, 0.1e0, 12345678901234, "", "weg"@nl, "z"^^<urn:t>, "${"道".repeat(3_000)}",
      "0.1"^^xsd:float, "2026-01-02T03:04:05.678+01:00"^^xsd:dateTime, "2026"^^xsd:gYear, "2026-01-02"^^xsd:date`;
    const body = turtle(`PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
      <urn:x> <urn:iri> ${literals} . [] <urn:blank> ${literals} . ${"[] <urn:n> 1 . ".repeat(1_000)}`);
    expect(await served.data.send("PUT", { graph: "b" }, body)).toMatchObject({ status: 204 });
    const termsOf = async (predicate) => {
      const { json } = await served.sparql.query(`SELECT ?o { ?s <urn:${predicate}> ?o }`);
      return json.results.bindings.map(({ o }) => JSON.stringify(o)).sort();
    };
    expect(await termsOf("iri")).toHaveLength(12);
    expect(await termsOf("blank")).toEqual(await termsOf("iri"));
  });

  test("a faulty body changes nothing", async () => {
    const put = (body) => served.data.send("PUT", { graph: "b" }, body);
    expect((await put(turtle("<urn:x> <urn:p> 1 .\n<urn:x> <urn:p> ."))).json).toMatchObject({ status: 400, line: 2 });
    const elsewhere = served.withIris("<SECRET> { <urn:x> <urn:p> 1 }");
    expect(await put(as("application/trig", elsewhere))).toMatchObject({ code: "bad-request" });
    expect(await put(turtle("<urn:x> <bif:contains> 1 ."))).toMatchObject({ code: "forbidden" });
    expect(await put(as("image/png", "x"))).toMatchObject({ status: 415 });
    const blank = await served.remove.send("POST", { graph: "b" }, turtle('[] <urn:p> "b" .'));
    expect(blank).toMatchObject({ code: "bad-request" });
    await expectB([B]);
  });

  test("no other graph is read or changed", async () => {
    const secret = `${served.base}secret`;
    const body = turtle("<urn:s> <urn:p> <urn:m> .");
    const answers = [await served.data.send("GET", { graph: secret })];
    for (const graph of ["a", secret]) {
      answers.push(await served.data.send("PUT", { graph }, body), await served.data.send("POST", { graph }, body));
      answers.push(await served.data.send("DELETE", { graph }), await served.remove.send("POST", { graph }, body));
    }
    expect(answers.map(({ code }) => code)).toEqual(Array(9).fill("graph-not-allowed"));
    await expectB([B]);
  });
}
