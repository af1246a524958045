import { Parser as Traqula } from "@traqula/parser-sparql-1-1";
import fc from "fast-check";
import { Store } from "oxigraph";
import { Parser } from "sparqljs";
import { afterAll, expect, test } from "vitest";
import { callersWith, clientOf, operationIn } from "../sparql/client.ts";
import { startGateway } from "../support/gateway.ts";
import { reply, startServer, table } from "../support/server.ts";
import { SUITES, testsOf, textAt } from "./w3c-manifest.ts";

const TESTS = [
  ...[1, 2, 3, 4, 5].map((number) => `sparql10/syntax-sparql${number}`),
  ...["query", "fed", "update-1", "update-2"].map((name) => `sparql11/syntax-${name}`),
].flatMap((suite) =>
  testsOf(suite).map((entry) => {
    const [file, type] = [entry.one("action"), entry.one("type").name];
    const kind = type.includes("Update") ? "update" : "query";
    return { name: `${suite}/${file.name}`, text: textAt(file.value), kind, valid: type.startsWith("Positive") };
  }),
);

// It only records, so nothing that a test names is ever called or loaded.
const upstream = await startServer((request, response) => {
  if (request.headers.accept.includes("turtle")) reply(response, "", { type: "text/turtle" });
  else reply(response, /\bASK\b/.test(operationIn(request).text) ? '{"head":{},"boolean":true}' : table());
});
const allowed = [SUITES, "http://example/"];
const gateway = await startGateway({
  config: {
    upstreams: { store: { kind: "sparql", url: upstream.url } },
    datasets: {
      d: { upstream: "store", services: allowed, loadFrom: allowed, functions: ["http:"], cache: { ttl: "0s" } },
    },
    callers: callersWith({ caller: { d: "publisher" } }),
  },
});
afterAll(() => Promise.all([gateway.stop(), upstream.stop()]));
const client = clientOf(gateway, "/datasets/d/sparql", "caller");

/**
 * The operation as SPARQL.js reads it, which shares nothing with the gateway's reading. It leaves two steps undone:
 * expanding code point escapes (SPARQL 1.1 §19.2), and dropping the backslashes of a prefixed name (§19.8).
 */
function operationOf(text) {
  const parser = new Parser({ skipValidation: true });
  parser._resetBlanks();
  const expanded = text.replace(/\\u(\w{4})/g, (_, digits) => String.fromCharCode(Number.parseInt(digits, 16)));
  const { prefixes, base, ...operation } = parser.parse(expanded);
  const plain = (_, part) => (part?.termType === "NamedNode" ? `<${part.value.replaceAll("\\", "")}>` : part);
  return JSON.parse(JSON.stringify(operation, plain));
}

/** Oxigraph is stricter about spaces than the grammar. It cannot fetch, so other failures than of syntax are expected. */
function suitsOxigraph(kind, text) {
  try {
    new Store()[kind](text);
    return true;
  } catch (error) {
    return !error.message.startsWith("error at");
  }
}

test("the suites have 348 tests, and 3 more for federation", () => {
  expect(TESTS).toHaveLength(351);
});

test.each(TESTS.filter(({ valid }) => !valid))("$name is refused", async ({ kind, text }) => {
  const before = upstream.requests.length;
  const { json } = await client[kind](text);
  expect(json).toMatchObject({ code: "bad-query", line: expect.any(Number), column: expect.any(Number) });
  expect(upstream.requests).toHaveLength(before);
});

test.each(TESTS.filter(({ valid }) => valid))("$name is sent as the same operation", async ({ kind, text }) => {
  // A relative IRI cannot be on a list of functions or services, so the file's own base is stated.
  const based = `BASE <${SUITES}>\n${text}`;
  expect((await client[kind](text)).status).toBeOneOf([200, 204, 403]);
  expect((await client[kind](based)).status).toBe(kind === "query" ? 200 : 204);
  const sent = operationIn(upstream.requests.at(-1)).text;
  expect(operationOf(sent)).toEqual(operationOf(based));
  if (suitsOxigraph(kind, based)) expect(suitsOxigraph(kind, sent), sent).toBe(true);
});

test("a valid test stays valid in a text that is too long for a syntax tree", async () => {
  const padding = `BASE <${SUITES}> `.repeat(1_001);
  for (const { name, kind, text } of TESTS.filter(({ valid }) => valid)) {
    expect((await client[kind](padding + text)).status, name).toBe(kind === "query" ? 200 : 204);
  }
});

test("a valid test with a few words changed is bad exactly if Traqula's own parser refuses it", async () => {
  const texts = [];
  for (const { kind, text } of TESTS.filter(({ valid, text }) => valid && !/["']/.test(text))) {
    await client[kind](`BASE <${SUITES}>\n${text}`);
    const [, , ...words] = operationIn(upstream.requests.at(-1)).text.split(" ");
    if (words.length > 0) texts.push({ kind, words });
  }
  const traqula = new Traqula();
  const isRefused = (kind, text) => {
    try {
      return traqula.parse(text).type !== kind;
    } catch (error) {
      // The gateway drops a repeated column.
      return error.message.includes("more than once in SELECT") ? undefined : true;
    }
  };
  const inserted = fc.array(fc.constantFrom(...texts.flatMap(({ words }) => words)), { maxLength: 1 });
  const changes = fc.tuple(fc.constantFrom(...texts), fc.nat(), fc.nat(2), inserted);
  const verdicts = [];
  for (const [{ kind, words }, at, dropped, added] of fc.sample(changes, { seed: 1, numRuns: 2_000, unbiased: true })) {
    const text = `BASE <${SUITES}> ${words.toSpliced(at % words.length, dropped, ...added).join(" ")}`;
    const isBad = (await client[kind](text)).code === "bad-query";
    expect(isBad, text).toBe(isRefused(kind, text) ?? isBad);
    verdicts.push(isBad);
  }
  expect(verdicts.filter((isBad) => !isBad).length).toBeGreaterThan(300);
  expect(verdicts.filter((isBad) => isBad).length).toBeGreaterThan(300);
});
