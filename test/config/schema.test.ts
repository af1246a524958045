import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { jsonSchemaText } from "../../src/compiler/schema/json-schema.ts";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const schema = JSON.parse(read("gateway.schema.json"));
const fits = new Ajv({ allowUnionTypes: true }).compile(schema);

/** Every key that a schema names, at any depth. */
function keysOf(part) {
  if (typeof part !== "object" || part === null) return [];
  return [...Object.keys(part.properties ?? {}), ...Object.values(part).flatMap(keysOf)];
}

test("gateway.schema.json is what `npm run schema` writes", () => {
  expect(schema).toEqual(JSON.parse(jsonSchemaText()));
});

test("an editor accepts the example, and the short forms", () => {
  expect(fits(parse(read("example/gateway.yaml"))), JSON.stringify(fits.errors)).toBe(true);
  const short = { upstreams: { a: { kind: "local", files: "a.ttl" }, b: { kind: "local", files: ["b.ttl"] } } };
  expect(fits({ ...short, hooks: null }), JSON.stringify(fits.errors)).toBe(true);
});

test.each([
  ["graphs:", "graph:"],
  ["ttl: 5m", "ttl: 5"],
  ["fleet: guest", "fleet: admin"],
  ["kind: laces", "kind: lace"],
])("an editor marks %j written as %j", (right, wrong) => {
  expect(fits(parse(read("example/gateway.yaml").replace(right, wrong)))).toBe(false);
});

test("the manual names every key", () => {
  const manual = read("docs/configuration.md");
  expect([...new Set(keysOf(schema))].filter((key) => !new RegExp(`[\`.]${key}\``).test(manual))).toEqual([]);
});
