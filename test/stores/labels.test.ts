import { afterAll, expect, test } from "vitest";
import { configFor, EX, inFolder } from "../queries/project.ts";
import { startGateway } from "../support/gateway.ts";
import { startVirtuoso } from "../support/virtuoso.ts";

const THINGS = 5000;
const LABEL = "<http://www.w3.org/2000/01/rdf-schema#label>";
const thing = (n) => `<${EX}t${n}> <${EX}n> ${n} ; ${LABEL} "en ${n}"@en, "nl ${n}"@nl, "de ${n}"@de, "fr ${n}"@fr .`;
const numbers = Array.from({ length: THINGS }, (_, n) => n);

const SELECT = "SELECT ?s { ?s ex:n ?n } ORDER BY ?n";
const QUERIES = {
  things: `#+ labels: [s]\n#+ pagination: 2\n#+ sortable: [sLabel]\n${SELECT}`,
  first: `#+ labels: [s]\n${SELECT} LIMIT 2500`,
  dialect: `#+ vendorSyntax: true\n#+ labels: [s]\n#+ pagination: 2\nDEFINE sql:select-option "order" ${SELECT}`,
};

const virtuoso = await startVirtuoso({ graphs: { [EX]: numbers.map(thing).join("\n") }, maxRows: 3000 });
afterAll(() => virtuoso.stop());
const gateway = await startGateway({
  config: configFor(virtuoso.url, { graphs: { all: EX }, languages: ["nl"] }),
  files: inFolder("queries", QUERIES),
});
afterAll(() => gateway.stop());

const labels = async (target) => (await gateway.fetch(`/datasets/d/queries/${target}&column=sLabel`)).json();

test("labels that pass the store's row cap are fetched in smaller parts", async () => {
  expect(await labels("first?")).toEqual(numbers.slice(0, 2500).map((n) => `nl ${n}`));
});

test("a result beyond the row cap is sorted by its labels as a whole", async () => {
  expect(await labels("things?sort-by=-sLabel")).toEqual(["nl 999", "nl 998"]);
});

test("a file in Virtuoso's own dialect gets labels", async () => {
  expect(await labels("dialect?page=2")).toEqual(["nl 2", "nl 3"]);
});
