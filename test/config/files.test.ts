import { describe, expect, test } from "vitest";
import { faultsOf, load, SIGNS } from "./project.ts";

const CONFIG = `upstreams:
  here:
    kind: local
    files: [data/towns.ttl]
datasets:
  towns:
    description: Coëvorden en 道
    upstream: here
    queries: queries
`;
const FILES = {
  "data/towns.ttl": '<urn:a> <urn:name> """Coëvorden\nDrenthe""" .\n',
  "queries/find.rq": '#+ summary: Zoek één\nASK {\n  ?town <urn:name> "Coëvorden"\n}\n',
};

const SAVED_AS = {
  "a byte-order mark": (text) => `\uFEFF${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "UTF-16 and CRLF, as PowerShell writes": (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  "UTF-16 without a mark": (text) => Buffer.from(text, "utf16le"),
};

describe("config, query and RDF files", () => {
  test.each(Object.entries(SAVED_AS))("with %s give the same project as clean ones", async (_, save) => {
    const { "gateway.yaml": config, ...files } = Object.fromEntries(
      Object.entries({ "gateway.yaml": CONFIG, ...FILES }).map(([path, text]) => [path, save(text)]),
    );
    expect(await load("", { ...files, "gateway.yaml": config })).toEqual(await load(CONFIG, FILES));
  });

  test("in a legacy code page are refused at the character, and not guessed at", async () => {
    const legacy = Object.fromEntries(Object.entries(FILES).map(([path, text]) => [path, Buffer.from(text, "latin1")]));
    expect(await faultsOf(CONFIG, legacy)).toEqual([
      "data/towns.ttl:1:25  This character is not in UTF-8. Save the file as UTF-8.",
      "queries/find.rq:1:18  This character is not in UTF-8. Save the file as UTF-8.",
    ]);
  });
});

test("a config may be laid out with no-break spaces, and have Windows paths", async () => {
  const pasted = CONFIG.replace(/^ +|(?<=:) /gm, (gap) => "\u00A0".repeat(gap.length)).replace("data/", "data\\");
  expect(await load(pasted, FILES)).toEqual(await load(CONFIG, FILES));
});

test("RDF/XML is read in the encoding that it declares", async () => {
  const xml = `<?xml version="1.0" encoding="ISO-8859-1"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description rdf:value="Coëvorden"/></rdf:RDF>`;
  const files = { ...FILES, "data/towns.rdf": Buffer.from(xml, "latin1") };
  const { upstreams } = await load(CONFIG.replace(".ttl", ".rdf"), files);
  expect(upstreams[0].files[0].text).toContain("Coëvorden");
});

test("a fault in an RDF file has its line", async () => {
  const faults = await faultsOf(CONFIG, { ...FILES, "data/towns.ttl": "<urn:a> <urn:b> 1 .\n\n<urn:a> ex:b 2 ." });
  expect(faults).toEqual([expect.stringMatching(/^data\/towns\.ttl:3:9 {2}This is not valid text\/turtle: .*ex:/)]);
});

test("a query folder is read with its subfolders, and without its litter", async () => {
  const names = ["a.rq", "B.RQ", "sub/c.sparql", "notes.txt", ".#a.rq", "._a.rq", "a.rq~", "__MACOSX/a.rq"];
  const { datasets } = await load(SIGNS, Object.fromEntries(names.map((name) => [`queries/${name}`, "ASK {}"])));
  expect(datasets[0].queries.map(({ name }) => name)).toEqual(["B", "a", "sub/c"]);
});

test("two files for one route, and a name that fits no URL, are refused", async () => {
  const files = { "queries/a.rq": "ASK {}", "queries/a.sparql": "ASK {}", "queries/a\ncopy.rq": "ASK {}" };
  expect(await faultsOf(SIGNS, files)).toEqual([
    expect.stringMatching(/^queries\/a$/),
    expect.stringMatching(/^copy\.rq:1:1 {2}Rename/),
    expect.stringMatching(/^queries\/a\.sparql:1:1 {2}Another file/),
  ]);
});
