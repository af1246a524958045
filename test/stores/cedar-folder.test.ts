import { readdirSync, readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { folderConfig, namesIn } from "../data/folders.ts";
import { dataPath } from "../support/data.ts";
import { openGateway } from "../support/library.ts";
import { startVirtuoso } from "../support/virtuoso.ts";

const ignore = ["get-headers.rq"];
const NAMES = namesIn("cedar", ignore);
const FILES = readdirSync(dataPath("folders/cedar"));
const textOf = (name) =>
  readFileSync(
    dataPath(
      "folders/cedar",
      FILES.find((file) => file.startsWith(`${name}.`)),
    ),
    "utf8",
  );

// A made-up census of one cell and one observation, in the vocabulary of the queries.
const declarations = ["houseType_params", "check_non-annotated-cells", "raw-data"].flatMap((name) =>
  textOf(name).match(/^prefix .*>/gim),
);
const PROLOGUE = declarations.map((line) => `${line.replace(/^prefix/i, "@prefix")} .`).join("\n");
const RAW = `${PROLOGUE}
  <urn:cell> a tablink:RowHeader ; <http://www.w3.org/2000/01/rdf-schema#label> "Cell A1=Delft" ; tablink:value "Delft" .`;
const RELEASE = `${PROLOGUE}
  <urn:slice> a qb:Slice ; qb:observation <urn:obs> ; sdmx-dimension:refPeriod 1889 .
  <urn:obs> a qb:Observation ; cedarterms:population 12 ; sdmx-dimension:refArea <urn:x> ; sdmx-dimension:sex <urn:x> ;
    cedarterms:Kom <urn:x> ; cedarterms:houseType <urn:x> ; cedarterms:residenceStatus <urn:x> .`;
const graphs = {
  "urn:graph:cedar:raw-data": RAW,
  "urn:graph:cedar-mini:raw-data": RAW,
  "urn:graph:cedar-mini:release": RELEASE,
};

const virtuoso = await startVirtuoso({ graphs });
afterAll(() => virtuoso.stop());
const gateway = await openGateway({ config: folderConfig("cedar", virtuoso.url, { ignore }) });

const { queries } = await (await gateway.fetch("/datasets/d/queries")).json();

const sorted = (bindings) =>
  bindings.map((row) => JSON.stringify(Object.entries(row).map(([name, { value }]) => [name, value]))).sort();

/** The file as it would be sent straight to the store, with its parameters written in. */
const filled = (name) =>
  textOf(name)
    .replace(/\?_\w+_iri/g, "<urn:x>")
    .replace(/\?_\w+_integer/g, "1889 ");

async function call(name) {
  const { parameters } = queries.find((query) => query.name === name);
  const values = new URLSearchParams(parameters.map(({ name, type }) => [name, type === "iri" ? "urn:x" : "1889"]));
  return (await gateway.fetch(`/datasets/d/queries/${name}?format=json&${values}`)).json();
}

test("all 30 queries load", () => {
  expect([queries.length, NAMES.length]).toEqual([30, 30]);
});

test.each(NAMES.filter((name) => name !== "TemplateQuery"))(
  "%s gives what Virtuoso gives for the file",
  async (name) => {
    expect(sorted((await call(name)).results.bindings)).toEqual(sorted(await virtuoso.select(filled(name))));
  },
);

test("it is the store that refuses the file that lacks a dot", async () => {
  expect(await call("TemplateQuery")).toMatchObject({ code: "upstream-rejected", upstreamStatus: 400 });
});

test("a query without GROUP BY finds the observation", async () => {
  const { rows } = await (await gateway.fetch("/datasets/d/queries/houseType_all")).json();
  expect(rows).toMatchObject([{ year: 1889, tot: 12 }]);
});
