import fc from "fast-check";
import { strFromU8, unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { openGateway } from "../support/library.ts";

const XSD = "http://www.w3.org/2001/XMLSchema#";
const SELECT = "SELECT ?id ?kg ?tag { ?id <urn:kg> ?kg ; <urn:tag> ?tag }";
const files = {
  "q/plain.rq": SELECT,
  "q/keyed.rq": `#+ key: [id]\n#+ pagination: 2\n${SELECT} ORDER BY ?id`,
  "q/nested.rq": `#+ transform: { id: "?id", kg: "?kg", tags: [{ name: "?tag" }] }\n${SELECT}`,
  "q/hidden.rq": `#+ transform: { $anchor: "?id", kg: "?kg", tags: ["?tag"] }\n${SELECT}`,
  "q/single.rq": `#+ one: true\n#+ columns: { kg: string }\n${SELECT}`,
  "q/coded.rq": `#+ transform: { day: "?kg", code: "?tag" }\n#+ columns: { kg: date, tag: string }\n${SELECT}`,
  "q/ask.rq": "ASK {}",
};

function termOf(value) {
  if (typeof value === "number") return { type: "literal", value: String(value), datatype: `${XSD}integer` };
  if (value?.blank) return { type: "bnode", value: value.blank };
  return value === null ? undefined : { type: /^(?:urn|http):/.test(value) ? "uri" : "literal", value };
}

/** A gateway on a hub whose results are `hub.versions[LABEL]`, each row as `[id, kg, tag]`. */
async function open({ cache = { ttl: "0s" }, dataset, platform } = {}) {
  const hub = { versions: {}, headers: {}, calls: 0 };
  const answer = ({ url }) => {
    hub.calls++;
    const rows = hub.versions[/\/versions\/([^/]+)/.exec(new URL(url).pathname)?.[1] ?? "latest"];
    if (!rows) return new Response("", { status: 404 });
    const bindings = rows.map(([id, kg, tag]) => ({ id: termOf(id), kg: termOf(kg), tag: termOf(tag) }));
    return Response.json({ head: { vars: ["id", "kg", "tag"] }, results: { bindings } }, { headers: hub.headers });
  };
  const config = {
    upstreams: { hub: { kind: "laces", url: "http://127.0.0.1:1" } },
    datasets: { d: { upstream: "hub", publication: "a/b/c", versions: true, queries: "q", cache, ...dataset } },
    callers: { all: { anonymous: true, grants: { d: "guest" } } },
  };
  const gateway = await openGateway({ config, files, platform, handlers: { hub: answer } });
  const get = (path) => gateway.fetch(`/datasets/d/queries/${path}`);
  const diff = (query, before, latest, search = "") => {
    hub.versions = { 1: before, latest };
    return get(`${query}?changes-since=1${search}`);
  };
  return { hub, get, diff, json: async (...given) => (await diff(...given)).json() };
}

const gateway = await open();
const NONE = { added: [], removed: [], changed: [] };
const OLD = [
  ["urn:a", 90, "x"],
  ["urn:b", 10, "y"],
  ["urn:c", 20, "z"],
];
const NEW = [
  ["urn:d", 80, "=1+1"],
  ["urn:c", 20, "z"],
  ["urn:a", 95, "x"],
];
const row = ([id, kg, tag]) => ({ id, kg, tag });

async function sheetOf(...given) {
  const workbook = unzipSync(new Uint8Array(await (await gateway.diff(...given, "&format=xlsx")).arrayBuffer()));
  return strFromU8(workbook["xl/worksheets/sheet1.xml"]);
}

test("rows are matched on their key, over all pages", async () => {
  expect(await gateway.json("keyed", OLD, NEW)).toEqual({
    added: [row(NEW[0])],
    removed: [row(OLD[1])],
    changed: [{ before: row(OLD[0]), after: row(NEW[2]) }],
  });
});

test("without a key, a row that changed is removed and added", async () => {
  const changes = { added: [NEW[0], NEW[2]].map(row), removed: [OLD[0], OLD[1]].map(row), changed: [] };
  expect(await gateway.json("plain", OLD, NEW)).toEqual(changes);
});

test("objects are matched on their anchor, also where they do not show it", async () => {
  const [before, after] = [[OLD[0]], [OLD[0], ["urn:a", 90, "w"]]];
  expect(await gateway.json("hidden", before, after)).toEqual({
    ...NONE,
    changed: [{ before: { kg: 90, tags: ["x"] }, after: { kg: 90, tags: ["x", "w"] } }],
  });
});

test("a query for one typed row is compared too, also where a version has none", async () => {
  expect(await gateway.json("single", [], [OLD[0]])).toEqual({ ...NONE, added: [{ id: "urn:a", kg: "90", tag: "x" }] });
});

test("a blank node's label is no change and no key, but a text that looks like one is", async () => {
  const [a, b] = [{ blank: "a" }, { blank: "b" }];
  expect(
    await gateway.json(
      "keyed",
      [
        [a, 1, b],
        [b, 2, "x"],
      ],
      [
        [a, 2, "x"],
        [b, 1, a],
      ],
    ),
  ).toEqual(NONE);
  const moved = { added: [row(["_:b0", 2, "x"])], removed: [row(["_:b0", 1, "x"])], changed: [] };
  expect(await gateway.json("keyed", [[a, 1, "x"]], [[a, 2, "x"]])).toEqual(moved);
  expect((await gateway.json("keyed", [["urn:a", 1, "_:b0"]], [["urn:a", 1, "_:b1"]])).changed).toHaveLength(1);
});

describe.each(["plain", "keyed", "nested", "hidden"])("for any two results of %s", (query) => {
  const text = fc.oneof(
    fc.constantFrom("x", "y", '},{"', "[{", "\\", "1"),
    fc.string({ unit: "grapheme", maxLength: 3 }),
  );
  const cell = fc.option(fc.oneof(fc.nat(3), text));
  const rows = fc.array(fc.tuple(fc.option(fc.constantFrom("urn:a", "urn:b", "urn:c", "urn:d")), cell, cell), {
    maxLength: 9,
  });
  const unordered = (value) => {
    if (Array.isArray(value)) return value.map((one) => JSON.stringify(unordered(one))).sort();
    if (typeof value !== "object" || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, unordered(member)]));
  };
  const whole = async (search) =>
    (await (await gateway.get(`${query}?${search}${query === "keyed" ? "&all-pages" : ""}`)).json()).rows;

  test("applying the changes to the old one gives the new one, and no row is named without need", () =>
    fc.assert(
      fc.asyncProperty(rows, rows, rows, async (shared, old, fresh) => {
        const { added, removed, changed } = await gateway.json(query, [...old, ...shared], [...shared, ...fresh]);
        const taken = unordered([...removed, ...changed.map(({ before }) => before)]);
        const given = unordered([...added, ...changed.map(({ after }) => after)]);
        const result = unordered(await whole("version=1"));
        for (const one of taken) {
          expect(result).toContain(one);
          result.splice(result.indexOf(one), 1);
        }
        expect([...result, ...given].sort()).toEqual(unordered(await whole("format=rows")));
        expect(taken.filter((one) => given.includes(one))).toEqual([]);
        for (const { before, after } of changed) expect(after.id).toBe(before.id);
      }),
      { seed: 16, numRuns: 100 },
    ));

  test("another order is no change", () =>
    fc.assert(
      fc.asyncProperty(rows, async (some) => {
        expect(await gateway.json(query, some, some.toReversed())).toEqual(NONE);
      }),
      { seed: 16, numRuns: 30 },
    ));
});

test("CSV and a workbook are one table, whose first column says what became of a row", async () => {
  const csv = await gateway.diff("keyed", OLD, NEW, "&format=csv&download");
  expect((await csv.text()).split("\r\n")).toEqual([
    ...[
      "change,id,kg,tag",
      `added,urn:d,80,"'=1+1"`,
      "removed,urn:b,10,y",
      "before,urn:a,90,x",
      "after,urn:a,95,x",
      "",
    ],
  ]);
  const nested = await gateway.diff("nested", [], [OLD[0]], "&format=csv");
  expect(await nested.text()).toBe('change,id,kg,tags\r\nadded,urn:a,90,"[{""name"":""x""}]"\r\n');
  expect(await sheetOf("keyed", OLD, NEW)).toMatch(/<row r="5"><c r="A5".*?<t>after<\/t>.*?<c r="C5"><v>95<\/v>/);
});

test("a workbook has cells for dates, and text for what is declared text or would be rounded", async () => {
  const sheet = await sheetOf("plain", [], [[1_234_567_890_123_456, "2024-01-01", "2024-01-01T12:00:00Z"]]);
  expect(sheet).toContain(
    '<t>1234567890123456</t></is></c><c r="C2" s="2"><v>45292</v></c><c r="D2" s="3"><v>45292.5<',
  );
  const coded = await sheetOf("coded", [], [["urn:a", "2024-01-01", "2024-01-02"]]);
  expect(coded).toContain('<c r="B2" s="2"><v>45292</v></c><c r="C2" t="inlineStr"><is><t>2024-01-02<');
});

test("IRIs that hold the version's label are pointed out, and others are not", async () => {
  const at = (label) => [1, 2, 3].map((n) => [`http://example.org/signs/${label}/def/${n}`, n, "x"]);
  expect((await gateway.json("keyed", at("1"), at("2"))).warning).toMatch(/IRIs hold the version's label/);
  expect(
    (
      await gateway.json(
        "keyed",
        at("1"),
        at("1").map(([id]) => [id, 0, "y"]),
      )
    ).warning,
  ).toBeUndefined();
  expect((await gateway.json("keyed", [["http://example.org/1", 1, "x"]], OLD)).warning).toBeUndefined();
});

test("two chosen versions are compared, and the answer is cached", async () => {
  const { hub, get } = await open({ cache: { ttl: "1m" } });
  hub.versions = { 1: OLD, 2: OLD, latest: NEW };
  expect(await (await get("keyed?changes-since=1&version=2")).json()).toEqual(NONE);
  expect((await get("keyed?changes-since=1&version=2")).headers.get("cache-status")).toContain("hit");
  expect([hub.calls, (await (await get("keyed?changes-since=1")).json()).added]).toEqual([2, [row(NEW[0])]]);
});

test.each([
  ["keyed?changes-since=1&page=2", 400, "page"],
  ["keyed?changes-since=1&column=id", 400, "column"],
  ["keyed?changes-since=1&format=xml", 400, "format"],
  ["keyed?changes-since=../1", 400, "changes-since"],
  ["ask?changes-since=1", 400, "changes-since"],
  ["keyed?changes-since=gone", 502, undefined],
])("%s is refused with %i", async (path, status, parameter) => {
  const problem = await (await gateway.get(path)).json();
  expect([problem.status, problem.parameter]).toEqual([status, parameter]);
});

test("it takes versions, and a result that no cap has cut", async () => {
  const unversioned = await open({ dataset: { versions: false } });
  expect(await unversioned.json("plain", OLD, NEW)).toMatchObject({ status: 400, parameter: "changes-since" });
  const capped = await open();
  capped.hub.headers = { "x-sparql-maxrows": "3" };
  expect(await capped.json("plain", OLD, NEW)).toMatchObject({ status: 502, code: "upstream-incomplete" });
});

test("large results are compared in little memory, or refused if too much of them differs", async () => {
  const { json } = await open({ platform: { capacity: { held: 4e6, whole: 2e6, memory: 8e6 } } });
  const many = (tag) =>
    Array.from({ length: 20_000 }, (_, n) => [`urn:thing:${n}`, n, `${tag} }," ${"é".repeat(n % 200)}`]);
  const edited = many("old").with(12_345, ["urn:thing:12345", 0, "new"]).toReversed();
  const changed = [{ before: row(many("old")[12_345]), after: row(["urn:thing:12345", 0, "new"]) }];
  expect(await json("keyed", many("old"), edited)).toEqual({ ...NONE, changed });
  expect(await json("keyed", many("old"), many("new"))).toMatchObject({ status: 502, code: "result-too-large" });
});
