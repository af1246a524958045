import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { startGateway } from "../support/gateway.ts";
import { blankNodes, emptyObjects, jsonLd, oneNode, rows, turtle } from "./loads.ts";
import { memoryProject } from "./project.ts";

const SMALL_HEAP = { nodeOptions: ["--max-old-space-size=128"] };
const BUSY = "503 gateway-busy";

const UPLOADS = {
  Turtle: ["text/turtle", turtle],
  "Turtle with blank nodes": ["text/turtle", blankNodes],
  "JSON-LD": ["application/ld+json", jsonLd],
};

const start = (options, settings) => memoryProject((project) => startGateway({ ...project, ...options }), settings);
const times = (count, send) => Promise.all(Array.from({ length: count }, send));
const unexpected = (outcomes, allowed) => outcomes.filter((outcome) => !allowed.includes(outcome));

// workerd does not enforce a Worker's 128 MB, so there these show the refusals, and not that the instance survives.
describe.each(["node", "workers", "lambda"])("on %s, with 128 MB", { timeout: 180_000 }, (runtime) => {
  // AWS passes on no more.
  const LARGE = runtime === "lambda" ? 4_000_000 : 9_500_000;
  let api;
  beforeAll(async () => {
    api = await start({ runtime, ...SMALL_HEAP });
  });
  afterAll(() => api.stop());
  afterEach(async () => {
    expect(await api.small()).toBe("small");
    api.written();
  });

  test.each(Object.keys(UPLOADS))(
    "a large upload of %s is written whole or not at all, and a small one is written",
    async (name) => {
      const [type, make] = UPLOADS[name];
      const [large, small] = [make(LARGE), make(500_000)];
      expect([
        ["done", [large.count]],
        ["413 too-large", []],
      ]).toContainEqual([await api.upload(type, large.text), api.written()]);
      expect([await api.upload(type, small.text), api.written()]).toEqual(["done", [small.count]]);
    },
  );

  test("a large graph is refused as JSON-LD, and a small one is served", async () => {
    api.upstream.graph = turtle(9_500_000).text;
    expect(await api.asJsonLd()).toBe("502 result-too-large");
    const small = turtle(500_000);
    api.upstream.graph = small.text;
    expect(await api.asJsonLd()).toBe(small.count);
  });

  test("three large transforms at once are each served or refused, and a small one is served", async () => {
    const [large, small] = [rows(20_000_000), rows(500_000)];
    api.upstream.rows = large.text;
    expect(unexpected(await times(3, api.nested), [large.count, "502 result-too-large", BUSY])).toEqual([]);
    api.upstream.rows = small.text;
    expect(await api.nested()).toBe(small.count);
  });

  test.skipIf(runtime !== "node")(
    "results that flow through are counted too, with the labels of their blank nodes",
    async () => {
      const triples = Array.from({ length: 30_000 }, (_, n) => `<urn:s> <urn:p> _:${"label".repeat(60)}${n} .`);
      api.upstream.graph = Buffer.from(triples.join("\n"));
      const download = async () => {
        const response = await api.gateway.fetch("/datasets/d/queries/graph?format=ntriples");
        return response.ok ? (await response.text()).split("<urn:p>").length - 1 : response.status;
      };
      expect(unexpected(await times(16, download), [30_000, 503])).toEqual([]);
    },
  );

  test("a hook's payload that would fill the heap is refused, and a small one is taken", async () => {
    expect([await api.hook(emptyObjects(LARGE).text), api.written()]).toEqual(["413 too-large", []]);
    expect([await api.hook(emptyObjects(500_000).text), api.written()]).toEqual(["done", [1]]);
  });

  // Lambda gives an instance one request at a time.
  test.skipIf(runtime === "lambda")(
    "of many requests that each fit alone, each is served or told to come back",
    async () => {
      const [result, graph, upload] = [rows(7_000_000), turtle(1_000_000), jsonLd(1_000_000)];
      Object.assign(api.upstream, { rows: result.text, graph: graph.text });
      const query = (_, n) => `SELECT ?x { VALUES ?x { ${n} ${"rdf:_12 ".repeat(120_000)} } }`;
      const outcomes = await Promise.all([
        times(6, api.nested),
        times(6, api.asJsonLd),
        times(6, () => api.upload("application/ld+json", upload.text)),
        times(6, (_, n) => api.query(query(_, n))),
      ]);
      expect(unexpected(outcomes.flat(), [result.count, graph.count, "done", BUSY])).toEqual([]);
      expect(api.written()).toEqual(outcomes[2].filter((outcome) => outcome === "done").map(() => upload.count));
      expect(unexpected(outcomes.flat(), [BUSY])).not.toEqual([]);
      // All that they held has been given back.
      expect(await api.nested()).toBe(result.count);
    },
  );
});

describe("on Node, with the default heap", { timeout: 180_000 }, () => {
  let api;
  beforeAll(async () => {
    api = await start();
  });
  afterAll(() => api.stop());

  /** The outcome of `work`, and whether small queries, one after the other, kept being answered while it ran. */
  async function withOthers(work) {
    let isOver = false;
    let answered = 0;
    void work.finally(() => {
      isOver = true;
    });
    while (!isOver) if ((await api.small()) === "small") answered++;
    return [await work, answered > 10];
  }

  test.each([
    ["Turtle", "text/turtle", turtle],
    ["JSON-LD with one node", "application/ld+json", (size) => oneNode(size / 2)],
  ])("others are answered while an upload of %s is written", async (_, type, make) => {
    const { text, count } = make(9_500_000);
    expect([await withOthers(api.upload(type, text)), api.written()]).toEqual([["done", true], [count]]);
  });

  test("an upload is written to a store that closed its idle connection meanwhile", async () => {
    const { respond } = api.upstream;
    api.upstream.respond = (request, response) => {
      const { socket } = response;
      if (!request.body.includes("INSERT")) setTimeout(() => socket.end(), 300);
      respond(request, response);
    };
    onTestFinished(() => Object.assign(api.upstream, { respond }));
    const { text, count } = turtle(9_500_000);
    expect([await api.small(), await api.upload("text/turtle", text), api.written()]).toEqual([
      "small",
      "done",
      [count],
    ]);
  });

  test("a 20 MB transform is served", async () => {
    const { text, count } = rows(20_000_000);
    api.upstream.rows = text;
    expect(await api.nested()).toBe(count);
  });
});

test("a long upload reaches a store that takes forms as the same update", async () => {
  const [direct, form] = await Promise.all([start(), start({}, { updateMethod: "form" })]);
  onTestFinished(() => Promise.all([direct.stop(), form.stop()]));
  const body = `${turtle(500_000).text} :s :p "a+b & c=d, 100% é😀" .`;
  for (const api of [direct, form]) expect(await api.upload("text/turtle", body)).toBe("done");
  const [asText, asForm] = [direct, form].map(({ upstream }) => upstream.requests[0].body);
  expect([asText.includes("a+b & c=d, 100% é😀"), new URLSearchParams(asForm).get("update") === asText]).toEqual([
    true,
    true,
  ]);
});
