import { expect, test } from "vitest";
import { openProject, SIGNS, testHub } from "./project.ts";

const version = (triples) => `PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> ${triples}`;
const publications = {
  [`${SIGNS}/versions/1`]: version(`
    <urn:a> a <urn:Sign> ; rdfs:label "Yield"@en, "Voorrang"@nl ; <urn:mount> [ rdfs:label "Pole"@en ] .
    <urn:b> a <urn:Sign> ; rdfs:label "Stop"@en, "Stop"@nl .`),
  [`${SIGNS}/versions/2`]: version(`
    <urn:a> a <urn:Sign> ; rdfs:label "Give way"@en, "Voorrang"@nl ; <urn:mount> [ rdfs:label "Wall"@en ] .
    <urn:b> a <urn:Sign> ; rdfs:label "Stop"@en, "Stop"@nl .`),
};
const files = {
  "queries/signs.rq": `#+ labels: [id]
#+ key: [id]
#+ sortable: [idLabel]
#+ pagination: 1
SELECT ?id { ?id a <urn:Sign> } ORDER BY ?id`,
  "queries/mounts.rq": "#+ labels: [mount]\n#+ key: [id]\nSELECT ?id ?mount { ?id <urn:mount> ?mount }",
};

async function open() {
  const { as } = await openProject(await testHub({ publications }), { files, dataset: { languages: ["en", "nl"] } });
  const get = (path, headers) => as("guest", `/datasets/signs/queries/${path}`, { headers });
  return { get, json: async (...given) => (await get(...given)).json() };
}

test("labels come from the version that is read, also to sort by and on the next page", async () => {
  const { json } = await open();
  expect((await json("signs")).rows).toEqual([{ id: "urn:a", idLabel: "Give way" }]);
  const first = await json("signs?version=1&sort-by=idLabel&with-total");
  expect(first).toMatchObject({ rows: [{ id: "urn:b", idLabel: "Stop" }], total: 2 });
  expect((await json(first.next.split("/queries/")[1])).rows).toEqual([{ id: "urn:a", idLabel: "Yield" }]);
  expect((await json("mounts?version=1")).rows).toMatchObject([{ mountLabel: "Pole" }]);
});

test("a label that changed is a change, in the caller's language alone", async () => {
  const { get, json } = await open();
  const changed = [{ before: { id: "urn:a", idLabel: "Yield" }, after: { id: "urn:a", idLabel: "Give way" } }];
  expect(await json("signs?changes-since=1")).toEqual({ added: [], removed: [], changed });
  expect((await json("signs?changes-since=1&label-language=nl")).changed).toEqual([]);
  const dutch = await get("signs?changes-since=1", { "accept-language": "nl" });
  expect(dutch.headers.get("vary")).toMatch(/accept-language/i);
  expect((await dutch.json()).changed).toEqual([]);
});

test("the labels of blank nodes are compared too, between any two versions", async () => {
  const { get } = await open();
  const csv = await get("mounts?changes-since=2&version=1&format=csv");
  expect(await csv.text()).toBe("change,id,mount,mountLabel\r\nbefore,urn:a,_:b0,Wall\r\nafter,urn:a,_:b0,Pole\r\n");
});
