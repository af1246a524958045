import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Matcher } from "../../src/gateway/planning/pattern.ts";
import { RUNTIMES, startGateway } from "../support/gateway.ts";
import { reply, startServer, table } from "../support/server.ts";

const A = "a".repeat(39);

/** A pattern, a value that it takes, and one that it does not. */
const CASES = [
  ["(a+)+", "aaa", `${A}!`],
  ["(a|a)*", A, `${A}!`],
  ["(\\w+\\s?)*", "some words ".repeat(180), `${"a".repeat(1999)}!`],
  [".*.*.*.*.*.*x", `${A}x`, "a".repeat(2000)],
  ["((a{1,100}){1,100}){1,100}", A, `${"a".repeat(1999)}!`],
  ["(a+)+b|a*!", `${A}!`, `${A}?`],
  ["(?=(a+)+$).*", A, `${A}!`],
  [".*(?<=^(a+)+)", A, `!${A}`],
  ["(a+)+\\1", "aaaa", `${A}!`],
  ["(?=.*\\d)(?!.*\\s).{8,}", "passw0rd!", "password"],
  ['(?<quote>["`]).*\\k<quote>', "`a`", '`a"'],
  ["\\p{L}{1,2000}", "é𐐀".repeat(600), "é1"],
  ["((?=.*$).)*", "one line", "two\nlines"],
];

describe.each(RUNTIMES)("on %s", (runtime) => {
  let upstream;
  let gateway;
  beforeAll(async () => {
    upstream = await startServer((_, response) => reply(response, table()));
    const query = (pattern) =>
      `#+ parameters: { v: { list: true, pattern: '${pattern}' } }\nSELECT ?x { VALUES ?x { ?_v } }`;
    const files = Object.fromEntries(CASES.map(([pattern], index) => [`queries/${index}.rq`, query(pattern)]));
    const config = {
      upstreams: { u: { kind: "sparql", url: upstream.url } },
      datasets: { d: { upstream: "u", queries: "queries" } },
      callers: { all: { anonymous: true, grants: { d: "guest" } } },
    };
    gateway = await startGateway({ runtime, config, files });
  });
  afterAll(() => Promise.all([gateway.stop(), upstream.stop()]));

  async function send(index, v) {
    const init = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify({ v }) };
    return (await (await gateway.fetch(`/datasets/d/queries/${index}`, init)).json()).code ?? "taken";
  }

  test.each([...CASES.entries()].map(([index, one]) => [...one, index]))(
    "%s tells its values apart",
    async (_, good, bad, index) => {
      expect([await send(index, good), await send(index, bad)]).toEqual(["taken", "bad-parameter"]);
    },
  );

  test("a long list of plain values is taken, and one of values that are each slow to match is not", async () => {
    expect(await send(2, new Array(10_000).fill("some words of an ordinary length"))).toBe("taken");
    const slow = "a".repeat(200);
    expect([await send(CASES.length - 1, slow), await send(CASES.length - 1, new Array(4000).fill(slow))]).toEqual([
      "taken",
      "bad-parameter",
    ]);
  });
});

test("a pattern means what it means to RegExp", () => {
  const atoms = [
    ..."ab.😀$^",
    "\\b",
    "\\B",
    "[^a]",
    "[\\]b]",
    "\\w",
    "\\p{L}",
    "\\u{1F600}",
    "\\ud83d\\ude00",
    "\\x61",
    "\\1",
    "\\2",
    "\\k<n>",
  ];
  const { choice } = fc.letrec((tie) => ({
    choice: fc
      .array(fc.array(tie("term"), { maxLength: 3 }), { minLength: 1, maxLength: 2 })
      .map((options) => options.map((terms) => terms.join("")).join("|")),
    term: fc
      .tuple(tie("atom"), fc.constantFrom("", "", "", "*", "+", "?", "*?", "+?", "{2}", "{0,2}", "{1,}"))
      .map((parts) => parts.join("")),
    atom: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...atoms),
      fc
        .tuple(fc.constantFrom("(", "(", "(?:", "(?<n>", "(?=", "(?!", "(?<=", "(?<!"), tie("choice"))
        .map(([open, body]) => `${open}${body})`),
    ),
  }));
  const texts = fc.array(fc.string({ unit: fc.constantFrom(..."aaabA 😀"), maxLength: 5 }), {
    minLength: 20,
    maxLength: 20,
  });
  let taken = 0;
  fc.assert(
    fc.property(choice, texts, (source, values) => {
      const pattern = `^(?:${source})$`;
      fc.pre(isValid(pattern));
      const expected = values.map((value) => new RegExp(pattern, "u").test(value));
      const found = values.map((value) => new Matcher(pattern).test(value));
      // Only a backreference can make so short a text take too long.
      fc.pre(!(found.includes(undefined) && /\\[12k]/.test(source)));
      expect(found).toEqual(expected);
      taken += expected.filter(Boolean).length;
    }),
    { seed: 1, numRuns: Number(process.env.TEST_RUNS ?? 2000) },
  );
  expect(taken).toBeGreaterThan(2000);
});

// Apart from the others, because V8 itself is wrong about some of these, such as (?i:b|a){2} and "aA".
test("a group may change the flags", () => {
  const matcher = new Matcher("^(?i:(é)\\1(?-i:b))c$");
  expect(["Éébc", "éÉbc", "ééBc", "éébC"].map((text) => matcher.test(text))).toEqual([true, true, false, false]);
});

function isValid(pattern) {
  try {
    return Boolean(new RegExp(pattern, "u"));
  } catch {
    return false;
  }
}
