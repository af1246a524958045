// Labels, sorting, totals and pages of objects in plain JavaScript, to hold a real store's answers against.
import fc from "fast-check";
import { expect } from "vitest";
import { startGateway } from "../support/gateway.ts";
import { configFor, EX, inFolder } from "./project.ts";

const PROPERTIES = ["http://www.w3.org/2004/02/skos/core#prefLabel", "http://www.w3.org/2000/01/rdf-schema#label"];
const TYPES = [`${EX}T1`, `${EX}T2`, `${EX}T3`, `${EX}Té`];
const LONG = "a label that is long enough to be stored apart, ";

const text = fc.constantFrom("Aap", "aap", "Zebra", "één", "ｚ", "😀", "10", "9", 'a "b"', `${LONG}1`, `${LONG}2`);
const language = fc.constantFrom("", "nl", "nl-BE", "nl-NL", "en", "fr");
const labels = fc.array(fc.record({ text, language, property: fc.nat(1) }), { maxLength: 4 });
const vehicle = fc.record({
  type: fc.constantFrom(...TYPES, "_:", null),
  kg: fc.constantFrom(-3, 0, 9, 10, 10.5, 1200, null),
  day: fc.constantFrom("1999-12-31", "2024-02-29", "2024-10-01", null),
  tags: fc.uniqueArray(text, { maxLength: 3 }),
  labels,
});
const data = fc.record({
  vehicles: fc.array(vehicle, { minLength: 2, maxLength: 9, size: "max" }),
  types: fc.array(labels, { minLength: TYPES.length + 1, maxLength: TYPES.length + 1 }),
});

function triplesOf({ vehicles, types }) {
  const labelled = (subject, own) =>
    own.map(({ text, language, property }) => {
      return `${subject} <${PROPERTIES[property]}> ${JSON.stringify(text)}${language && `@${language}`} .`;
    });
  const term = (type) => (type === "_:" ? "_:type" : `<${type}>`);
  return [
    ...[...TYPES, "_:"].flatMap((type, index) => labelled(term(type), types[index])),
    ...vehicles.flatMap(({ type, kg, day, tags, labels }, n) => [
      `<${EX}v${n}> <${EX}n> ${n} ; <${EX}next> <${EX}v${n - 1}> .`,
      type === null ? "" : `<${EX}v${n}> <${EX}type> ${term(type)} .`,
      kg === null ? "" : `<${EX}v${n}> <${EX}kg> ${kg} .`,
      day === null ? "" : `<${EX}v${n}> <${EX}day> "${day}"^^<http://www.w3.org/2001/XMLSchema#date> .`,
      ...tags.map((tag) => `<${EX}v${n}> <${EX}tag> ${JSON.stringify(tag)} .`),
      ...labelled(`<${EX}v${n}>`, labels),
    ]),
  ].join("\n");
}

function compare(a, b) {
  if (a === null || b === null) return (a !== null) - (b !== null);
  return typeof a === "number" ? a - b : Buffer.compare(Buffer.from(a), Buffer.from(b));
}

const by = (keys) => (a, b) =>
  keys.reduce((found, key) => {
    const column = key.replace("-", "");
    return found || compare(a[column], b[column]) * (key.startsWith("-") ? -1 : 1);
  }, 0);

function labelOf(candidates, languages) {
  const tests = languages.flatMap((tag) => {
    const [primary] = tag.split("-");
    return [(own) => own === tag, (own) => own === primary, (own) => own.startsWith(`${primary}-`)];
  });
  tests.push(
    (own) => own === "",
    () => true,
  );
  const ranked = candidates.map((one) => ({ ...one, rank: tests.findIndex((test) => test(one.language)) }));
  return ranked.sort(by(["rank", "property", "text"]))[0]?.text ?? null;
}

const distinct = (values) => [...new Map(values.map((value) => [JSON.stringify(value), value])).values()];
const typed = (vehicles) => vehicles.filter(({ type }) => TYPES.includes(type));
const tagged = (vehicles) =>
  vehicles.flatMap((one) =>
    (one.tags.length > 0 ? one.tags.toSorted(compare) : [null]).map((tag) => ({ ...one, tag })),
  );

const ALL = "?v ex:n ?n OPTIONAL { ?v ex:type ?type } OPTIONAL { ?v ex:kg ?kg }";
const TAGS = `${ALL} OPTIONAL { ?v ex:tag ?tag }`;
const NAMED = "?v ex:n ?n ; ex:type ?type FILTER (isIRI(?type))";

/** For each query: its text, the columns to sort by, and its whole result in its own order. */
const SHAPES = {
  plain: {
    text: `SELECT ?v ?type ?kg ?day { ${ALL} OPTIONAL { ?v ex:day ?day } } ORDER BY ?v`,
    sortable: ["v", "kg", "day", "vLabel", "typeLabel"],
    rows: (all) => all,
  },
  declared: {
    text: `#+ columns: { v: iri, kg: number }\nSELECT ?v ?type ?kg { ${ALL} } ORDER BY DESC(?n * 2)`,
    sortable: ["v", "kg", "typeLabel"],
    rows: (all) => all.toReversed(),
  },
  star: {
    text: `SELECT * { ${ALL} } ORDER BY DESC(?n)`,
    sortable: ["kg", "typeLabel"],
    rows: (all) => all.toReversed(),
  },
  distinct: {
    text: `SELECT DISTINCT ?type { ${NAMED} } ORDER BY ?type`,
    sortable: ["type", "typeLabel"],
    rows: (all) => distinct(typed(all).map(({ type }) => ({ type }))).sort(by(["type"])),
  },
  aggregate: {
    text: `SELECT ?type (SUM(?n) AS ?sum) { ${NAMED} } GROUP BY ?type ORDER BY DESC(COUNT(?v)) ?type`,
    sortable: ["sum", "typeLabel"],
    rows: (all) =>
      [...Map.groupBy(typed(all), ({ type }) => type)]
        .map(([type, group]) => ({ type, count: group.length, sum: group.reduce((sum, { n }) => sum + n, 0) }))
        .sort(by(["-count", "type"])),
  },
  subquery: {
    text: `SELECT ?v ?type ?kg { { SELECT ?v { ?v ex:n ?m } ORDER BY DESC(?m) LIMIT 5 } ${ALL} } ORDER BY ?v`,
    sortable: ["kg", "typeLabel"],
    rows: (all) => all.slice(-5),
  },
  values: {
    text: `SELECT ?v ?type ?kg { VALUES ?n { 0 2 3 5 7 } ${ALL} } ORDER BY ?v`,
    sortable: ["kg", "typeLabel"],
    rows: (all) => all.filter(({ n }) => [0, 2, 3, 5, 7].includes(n)),
  },
  closingValues: {
    text: `SELECT ?v ?type ?kg { ${ALL} } ORDER BY ?v VALUES ?n { 1 2 4 6 8 }`,
    sortable: ["kg", "typeLabel"],
    rows: (all) => all.filter(({ n }) => [1, 2, 4, 6, 8].includes(n)),
  },
  limit: {
    text: `SELECT ?v ?type ?kg { ${ALL} } ORDER BY DESC(?n) LIMIT 5 OFFSET 1`,
    sortable: ["kg", "typeLabel", "vLabel"],
    rows: (all) => all.toReversed().slice(1, 6),
  },
  repeats: {
    text: "SELECT ?v ?type { ?v ex:tag _:tag OPTIONAL { ?v ex:type ?type } } ORDER BY ?v",
    sortable: ["typeLabel"],
    rows: (all) => tagged(all).filter(({ tag }) => tag !== null),
  },
  objects: {
    text: `SELECT ?v ?type ?kg ?tag { ${TAGS} } ORDER BY ?v STR(?tag)`,
    pageBy: "v",
    sortable: ["kg", "tag", "typeLabel", "vLabel"],
    rows: tagged,
  },
  requiredObjects: {
    text: `#+ columns: { v: { type: iri, required: true } }\nSELECT ?v ?type ?kg ?tag { ${TAGS} } ORDER BY DESC(?n) STR(?tag)`,
    pageBy: "v",
    sortable: ["kg", "tag", "vLabel"],
    rows: (all) => tagged(all.toReversed()),
  },
  objectsWithinLimit: {
    text: `SELECT ?v ?type ?kg { ${ALL} } ORDER BY ?v LIMIT 6`,
    pageBy: "type",
    sortable: ["typeLabel"],
    rows: (all) => all.slice(0, 6),
  },
  objectsOnPath: {
    text: `SELECT ?v ?type ?kg { ?v ex:next* ex:v1 . ?v ex:n ?n OPTIONAL { ?v ex:type ?type } OPTIONAL { ?v ex:kg ?kg } } ORDER BY ?v`,
    pageBy: "v",
    sortable: ["kg", "vLabel"],
    rows: (all) => all.slice(1),
  },
  objectsByNumber: {
    text: `SELECT ?v ?type ?kg { ${ALL} } ORDER BY ?v`,
    pageBy: "kg",
    sortable: ["kg"],
    rows: (all) => all,
  },
};

function fileOf({ text, sortable, pageBy }) {
  const labelled = sortable.includes("vLabel") ? "v, type" : "type";
  return `#+ labels: [${labelled}]\n#+ pagination: 3\n#+ sortable: [${sortable}]\n#+ pageBy: ${pageBy ?? ""}\n${text}`;
}

/** What a page counts, in order: each is the rows of one object, or a single row. */
function expected({ rows, pageBy }, { vehicles, types }, languages, sortBy) {
  const whole = rows(vehicles.map((one, n) => ({ ...one, n, v: `${EX}v${n}` }))).map((row) => ({
    ...row,
    vLabel: labelOf(row.labels ?? [], languages),
    typeLabel: labelOf(types[[...TYPES, "_:"].indexOf(row.type)] ?? [], languages),
  }));
  if (!pageBy) return whole.sort(by(sortBy)).map((row) => [row]);
  const objects = [...Map.groupBy(whole, (row) => row[pageBy]).values()].map((members) => {
    const firsts = sortBy
      .map((key) => key.replace("-", ""))
      .map((column, index) => {
        return [column, members.toSorted(by([sortBy[index]]))[0][column]];
      });
    return { ...Object.fromEntries(firsts), members: members.toSorted(by(sortBy)) };
  });
  return objects.sort(by(sortBy)).map(({ members }) => members);
}

const callOf = ([name, { sortable }]) =>
  fc.record({
    name: fc.constant(name),
    languages: fc.uniqueArray(fc.constantFrom("nl", "nl-BE", "en", "de"), { maxLength: 2 }),
    columns: fc.uniqueArray(fc.constantFrom(...sortable), { maxLength: 2 }),
    signs: fc.array(fc.constantFrom("", "-"), { minLength: 2, maxLength: 2 }),
    page: fc.constantFrom(1, 1, 2, 3, "all"),
  });

/** Tries every shape on `runs` random graphs. `update` goes straight to the store at `url`. */
export async function compareWithModel({ url, update }, runs) {
  const graph = `${EX}graph`;
  const files = Object.fromEntries(Object.entries(SHAPES).map(([name, shape]) => [name, fileOf(shape)]));
  const gateway = await startGateway({
    config: configFor(url, { graphs: { graph } }),
    files: inFolder("queries", files),
  });
  // Labels in a graph that the dataset does not list would win, if they were read.
  const unlisted = TYPES.map((type) => `<${type}> <${PROPERTIES[0]}> "!"@nl, "!"@en, "!" .`).join(" ");
  await update(`INSERT DATA { GRAPH <${EX}unlisted> { ${unlisted} } }`);

  const agrees = fc.asyncProperty(data, fc.tuple(...Object.entries(SHAPES).map(callOf)), async (data, calls) => {
    await update(`CLEAR SILENT GRAPH <${graph}>`);
    await update(`INSERT { GRAPH <${graph}> { ${triplesOf(data)} } } WHERE { }`);
    for (const { name, languages, columns, signs, page } of calls) {
      const sortBy = columns.map((column, index) => signs[index] + column);
      const paging = page === "all" ? "all-pages" : `page=${page}`;
      const target = `${name}?with-total&${paging}&label-language=${languages}&sort-by=${sortBy}`;
      const answer = await (await gateway.fetch(`/datasets/d/queries/${target}`)).json();
      const counted = expected(SHAPES[name], data, languages, sortBy);
      const rows = (page === "all" ? counted : counted.slice(3 * page - 3, 3 * page)).flat();
      const cells = (row) => answer.columns.map((column) => String(row[column]).replace(/^_:.*/, "_:")).join(" | ");
      expect(answer.detail, target).toBeUndefined();
      expect({ rows: answer.rows.map(cells), total: answer.total, more: answer.next !== null }, target).toEqual({
        rows: rows.map(cells),
        total: counted.length,
        more: counted.length > 3 * page,
      });
    }
  });
  try {
    const { TEST_SEED = 17, TEST_RUNS = runs } = process.env;
    await fc.assert(agrees, { seed: Number(TEST_SEED), numRuns: Number(TEST_RUNS), endOnFailure: true });
  } finally {
    await gateway.stop();
  }
}
