import { connect } from "node:net";
import { describe, expect, test } from "vitest";
import { RUNTIMES } from "../support/gateway.ts";
import { EX, serveQueries } from "./project.ts";

const echo = (variable, header = "") => `${header}\nSELECT (COALESCE(STR(${variable}), "none") AS ?v) {}`;

const QUERIES = {
  text: echo("?__x"),
  required: echo("?_x"),
  integer: echo("?__x_integer"),
  boolean: echo("?__x_boolean"),
  choice: echo("?__x", "#+ enumerate: { x: [a] }"),
  fallback: echo("?_x_integer", "#+ defaults: { x: 7 }"),
  iri: echo("?__x_iri"),
  moment: echo("?__x_xsd_dateTime"),
  time: echo("?__x_xsd_time"),
  list: "#+ parameters: { x: { list: true } }\nSELECT (SUM(?n) AS ?v) { VALUES ?n { ?_x_integer } }",
  "remove.ru": "DELETE WHERE { ?__x_iri ex:name ?n }",
  paged: "#+ pagination: 1\nSELECT ?n { ?s ex:name ?n } ORDER BY ?n",
};

const prefixes = { ex: EX, otl: `${EX}otl/`, uri: `${EX}uri/` };

const gist = ({ json }) => json.rows?.map((row) => Object.values(row)).join() ?? json.code;

describe("what a form sends is taken", () => {
  const usual = serveQueries("node", QUERIES, { dataset: { prefixes }, limits: { bodySize: "1kB" } });
  const absent = serveQueries("node", QUERIES, { dataset: { queries: { folder: "queries", emptyValues: "absent" } } });

  test.each([
    ["integer?x=", "none", "none"],
    ["integer?x=+", "none", "none"],
    ["choice?x=", "none", "none"],
    ["iri?x=", "none", "none"],
    ["fallback?x=", "7", "7"],
    ["text?x=", "", "none"],
    ["text?x=+", " ", " "],
    ["boolean?x=", "true", "none"],
    ["boolean?x", "true", "true"],
    ["required?x=", "", "bad-parameter"],
    ["list?x=1&x=&x=2", "bad-parameter", "3"],
    ["paged?page=&pageSize=&format=&column=", "park", "park"],
  ])("%s gives %j, and with emptyValues: absent %j", async (target, ...expected) => {
    expect([gist(await usual.call(target)), gist(await absent.call(target))]).toEqual(expected);
  });

  test.each([
    ["boolean?x=on", "true"],
    ["boolean?x=Off", "false"],
    ["moment?x=2026-03-01T09:30", "2026-03-01T09:30:00"],
    ["moment?x=2026-03-01+09:30:15+01:00", "2026-03-01T09:30:15+01:00"],
    ["moment?x=2026-02-30T09:30", "bad-parameter"],
    ["time?x=09:30", "09:30:00"],
    ["iri?x=urn:uuid:1", "urn:uuid:1"],
    ["iri?x=myapp:thing", "myapp:thing"],
    ["iri?x=db:thing", "db:thing"],
  ])("%s gives %j", async (target, expected) => {
    expect(gist(await usual.call(target))).toBe(expected);
  });

  test.each([
    ["olt:Van", "otl:Van"],
    ["OTL:Van", "otl:Van"],
    ["skso:Concept", "skos:Concept"],
  ])("%s is refused, with %s as a suggestion", async (x, meant) => {
    const { json } = await usual.call("iri", { x });
    expect(json).toMatchObject({ code: "bad-parameter", parameter: "x", detail: expect.stringContaining(meant) });
  });

  test.each(["application/sparql-results+json", "application/sparql-results+xml"])("format=%s", async (type) => {
    expect((await usual.call(`text?format=${type}`)).headers.get("content-type")).toContain(type);
  });

  test("an empty value does not widen a DELETE", async () => {
    for (const api of [usual, absent]) {
      const { json } = await api.call("remove", new URLSearchParams({ x: "" }), { "x-api-key": "publisher" });
      expect(json).toMatchObject({ code: "bad-parameter", parameter: "x" });
      expect(await api.rows("paged")).toEqual([["park"]]);
    }
  });

  test("FormData has the limit of a form", async () => {
    const body = new FormData();
    body.append("x", "a".repeat(1000));
    expect((await usual.gateway.fetch("/datasets/d/queries/text", { method: "POST", body })).status).toBe(413);
  });

  test.each(["Coëvorden", "two words"])("on Node, %j in a URL is told to be percent-encoded", async (value) => {
    const socket = connect(new URL(usual.gateway.url).port, "127.0.0.1");
    socket.write(`GET /datasets/d/queries/text?x=${value} HTTP/1.1\r\nHost: a\r\n\r\n`);
    const [head, body] = (await socket.toArray()).join("").split("\r\n\r\n");
    expect(head).toMatch(/^HTTP\/1.1 400 /);
    expect(JSON.parse(body)).toMatchObject({ code: "bad-request", detail: expect.stringContaining("Percent-encode") });
  });
});

describe.each(RUNTIMES)("FormData on %s", (runtime) => {
  const api = serveQueries(runtime, QUERIES);
  const send = async (name, init) => {
    const response = await api.gateway.fetch(`/datasets/d/queries/${name}`, { method: "POST", ...init });
    return gist({ json: await response.json() });
  };
  const post = (name, ...fields) => {
    const body = new FormData();
    for (const field of fields) body.append(...field);
    return send(name, { body });
  };

  test("is read as a form", async () => {
    expect(await post("text", ["x", 'Coë & "v"=%41+\r\n--'])).toBe('Coë & "v"=%41+\r\n--');
    expect(await post("list", ["x", "1"], ["x", "2"])).toBe("3");
    expect(await post("integer", ["x", ""], ["upload", new File([], "empty.txt")])).toBe("none");
    expect(await post("text")).toBe("none");
  });

  const part = '--b\r\nContent-Disposition: form-data; name="x"\r\n\r\n1\r\n';
  const as = (type, body) => send("list", { headers: { "content-type": `multipart/form-data${type}` }, body });

  test("is refused with a file, with too many fields, or broken", async () => {
    expect(await post("text", ["x", new File(["a"], "a.txt")])).toBe("bad-parameter");
    expect(await as("; boundary=b", `${part.repeat(20_001)}--b--\r\n`)).toBe("too-large");
    expect(await as("; boundary=b", part)).toBe("bad-request");
    expect(await as("", `${part}--b--\r\n`)).toBe("bad-request");
  });
});
