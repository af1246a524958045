import { describe, expect, test } from "vitest";
import { RUNTIMES } from "../support/gateway.ts";
import { serveQueries } from "./project.ts";

const NAMES = ["1. Wegen/Coëfficiënten (alle)", "100% #1?", "a%20b", "{x} & y+z; it's", "道路/一覧"];
const PAGED = "#+ pagination: 3\nSELECT ?n { ?s ex:name ?n } ORDER BY ?n";

const encoded = (name) => name.split("/").map(encodeURIComponent).join("/");

describe.each(RUNTIMES)("on %s", (runtime) => {
  // As macOS saves them.
  const api = serveQueries(runtime, Object.fromEntries(NAMES.map((name) => [`${name.normalize("NFD")}.rq`, PAGED])));
  const json = async (path) => (await api.gateway.fetch(path)).json();

  test("any file name is listed, and is a path in OpenAPI", async () => {
    expect((await json("/datasets/d/queries")).queries.map(({ name }) => name).sort()).toEqual(NAMES.toSorted());
    const paths = Object.keys((await json("/openapi.json")).paths);
    expect(paths).toEqual(expect.arrayContaining(NAMES.map((name) => `/datasets/d/queries/${encoded(name)}`)));
  });

  test.each(NAMES)("%j has pages and a download", async (name) => {
    const first = await api.call(`${encoded(name)}?download`);
    expect((await json(first.json.next)).rows).toEqual([{ n: "yield" }]);
    const [, fileName] = /filename\*=UTF-8''([\w%.~!-]+)$/.exec(first.headers.get("content-disposition"));
    expect(decodeURIComponent(fileName)).toBe(`${name.replace("/", "-")}.json`);
    expect((await api.call(encoded(name.normalize("NFD")))).status).toBe(200);
  });
});
