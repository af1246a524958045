// What `generate` must make of a small dataset with every kind of modelling, on any store.
import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { configFor, EX } from "../queries/project.ts";
import { projectFolder } from "../support/folders.ts";
import { writeProject } from "../support/gateway.ts";
import { startNode } from "../support/runtimes/node.ts";
import { command } from "./command.ts";

export const GRAPH = `${EX}graph`;
const HEIGHT = "ex:0a1b2c3d-1111-4222-8333-444455556666";

export const TURTLE = `
  @prefix ex: <${EX}> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
  @prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix sh: <http://www.w3.org/ns/shacl#> .
  @prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
  ex:Vehicle rdfs:label "Voertuig"@nl, "Vehicle"@en ; sh:property [ sh:path ex:kg ; sh:datatype xsd:integer ; sh:maxCount 1 ] .
  ex:Van rdfs:subClassOf ex:Vehicle, [ owl:onProperty ex:depot ; owl:onClass ex:Depot ; owl:qualifiedCardinality 1 ],
    [ owl:onProperty ex:wheels ; owl:hasValue 4 ] ; rdfs:label "Van"@en .
  ex:Bike rdfs:subClassOf ex:Vehicle ; rdfs:label "Caravan puller"@en .
  [] sh:targetClass ex:Van ; sh:property [ sh:path ex:tag ; sh:minCount 0 ] .
  ex:Sign a owl:Class . ex:Stop rdfs:subClassOf ex:Sign, [ owl:onProperty ex:sides ; owl:hasValue 8 ] .
  ex:Yield rdfs:subClassOf ex:Sign . [] sh:targetClass ex:Yield ; sh:property [ sh:path ex:colour ; sh:hasValue "red" ] .
  ex:red skos:broader ex:warm, ex:colours . ex:warm skos:broader ex:red . ex:red skos:prefLabel "ÉCARLATE"@fr .
  ${HEIGHT} rdfs:label "Max height" . ex:harbour rdfs:label "Haven"@nl, "Harbour"@en .
  ex:a a ex:Van ; rdfs:label "Beaver" ; ex:kg 1200 ; ex:electric true ; ex:since "2020-02-29"^^xsd:date ; ex:depot ex:harbour ;
    ex:tag "b", "a" ; ex:tows ex:b, ex:c ; ex:note "Ruim"@nl, "Roomy"@en ; ${HEIGHT} 2.5 ; ex:engine [] ; ex:id "x" .
  ex:b a ex:Bike ; rdfs:label "Ant" ; ex:kg 40 ; ex:electric false ; ${HEIGHT} 1 ; ex:serial 12345678901234567 .
  ex:c a ex:Vehicle .
`;

export function testGenerate(store) {
  let folder;
  let gateway;
  let run;
  const get = async (target) => (await fetch(`${gateway.url}/datasets/d/queries/${target}`)).json();
  const table = async (target) =>
    (await get(target)).rows.map((row) =>
      Object.values(row)
        .map(String)
        .join(" ")
        .replace(/http\S*[/#]/g, ""),
    );

  beforeAll(async () => {
    folder = await writeProject(configFor(store.url, { graphs: { graph: GRAPH }, languages: ["en", "nl"] }));
    run = await command(["generate", "--class", "ex:Vehicle", "--class", `<${EX}Sign>`], { cwd: folder });
    expect(run).toMatchObject({ code: 0 });
    gateway = await startNode({ folder, secrets: {} });
  }, 120_000);
  afterAll(async () => {
    await gateway?.stop();
    await rm(folder, { recursive: true });
  });

  test.each([
    ["classes?pageSize=3", ["Vehicle 1 2 Vehicle", "Bike 1 0 Caravan puller", "Van 1 0 Van"]],
    ["search?text=VAN", ["Van Van", "Bike Caravan puller"]],
    ["search?text=écarl", ["red ÉCARLATE"]],
    ["roots", ["Sign true null", "Vehicle true Vehicle", "colours true null"]],
    ["children?id=ex:Vehicle&sort-by=-label", ["Van false Van", "Bike false Caravan puller"]],
    ["ancestors?id=ex:warm", ["colours null null", "red colours ÉCARLATE", "red warm ÉCARLATE", "warm red null"]],
    ["ancestors?id=ex:nothing", []],
    ["instances?class=ex:Vehicle", ["a Beaver", "b Ant", "c null"]],
    ["resource?id=ex:Bike", ["label Caravan puller null null", "subClassOf Vehicle null Vehicle"]],
    [
      "properties?class=ex:Van",
      [
        "depot Depot 1 1 Van null",
        "kg integer null 1 Vehicle null",
        "tag null 0 null Van null",
        "wheels null null null Van null",
      ],
    ],
  ])("browse/%s", async (target, expected) => {
    expect(await table(`browse/${target}`)).toEqual(expected);
  });

  test("a list has an object for each instance, with a typed field for each property", async () => {
    const { rows, total } = await get("vehicle/list?with-total&sort-by=-kg&pageSize=2&label-language=nl");
    expect(total).toBe(3);
    expect(rows[0]).toEqual({
      id: `${EX}a`,
      label: "Beaver",
      type: { id: `${EX}Van`, label: "Van" },
      kg: 1200,
      electric: true,
      since: "2020-02-29",
      depot: { id: `${EX}harbour`, label: "Haven" },
      tag: ["a", "b"],
      tows: [
        { id: `${EX}b`, label: "Ant" },
        { id: `${EX}c`, label: null },
      ],
      note: "Ruim",
      maxHeight: 2.5,
      id2: "x",
      serial: null,
    });
    expect(rows[1]).toMatchObject({ electric: false, maxHeight: 1, tag: [], depot: null, serial: "12345678901234567" });
    expect(run.stderr).toContain("no field for ex:engine");
  });

  test("get gives what the list does, and 404 for what is no member", async () => {
    const { rows } = await get("vehicle/list");
    expect(rows).toHaveLength(3);
    for (const row of rows) expect(await get(`vehicle/get?id=${row.id}`)).toEqual(row);
    expect(await get("vehicle/get?id=ex:harbour")).toMatchObject({ status: 404, code: "not-found" });
  });

  test("without instances, the members are subclasses, with the values that they fix", async () => {
    const { rows } = await get("sign/list");
    expect(rows).toMatchObject([
      { id: `${EX}Stop`, sides: 8, colour: null },
      { id: `${EX}Yield`, sides: null, colour: "red" },
    ]);
    for (const row of rows) expect(await get(`sign/get?id=${row.id}`)).toEqual(row);
  });

  test("the calls that it prints work", async () => {
    const paths = [...run.stdout.matchAll(/curl 'http:\/\/[^/]+(.*)'/g)].map(([, path]) => path);
    expect(paths).toHaveLength(6);
    for (const path of paths) expect((await (await fetch(gateway.url + path)).json()).rows, path).not.toHaveLength(0);
  });

  test("it prints the languages of the labels, the most used first, until the config lists them", async () => {
    const cwd = await projectFolder(configFor(store.url, { graphs: { graph: GRAPH } }));
    const { stdout } = await command(["generate"], { cwd });
    expect(stdout).toContain("\n    languages: [en, nl, fr]\n");
    expect(run.stdout).not.toContain("languages:");
  }, 120_000);

  test("it writes into the folder that the config names, however the config is spelled", async () => {
    const queries = { folder: "api\\rq", emptyValues: "Absent" };
    const cwd = await projectFolder(configFor(store.url, { graphs: { graph: GRAPH }, queries }));
    expect((await command(["generate"], { cwd })).stdout).toContain("created  api/rq/browse/roots.rq");
  }, 120_000);

  test("it replaces no file, and writes none for a class without members", async () => {
    const file = join(folder, "queries/browse/roots.rq");
    await writeFile(file, "ASK {}");
    await rm(join(folder, "queries/browse/search.rq"));
    const failed = await command(["generate", "--class", "ex:Nothing"], { cwd: folder });
    expect(failed).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining("no instances or subclasses"),
    });
    const { stdout } = await command(["generate"], { cwd: folder });
    expect(stdout.match(/^created.*/gm)).toEqual(["created  queries/browse/search.rq"]);
    expect(stdout).toContain(`--class '${EX}Vehicle'`);
    expect(await readFile(file, "utf8")).toBe("ASK {}");
  }, 120_000);
}
