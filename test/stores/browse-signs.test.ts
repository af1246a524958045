// From `init` to a served tree, search and list of the traffic signs, with no SPARQL written.
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { command } from "../cli/command.ts";
import { PUBLICATIONS, startSignsHub } from "../data/traffic-signs.ts";
import { startGateway, writeProject } from "../support/gateway.ts";
import { startNode } from "../support/runtimes/node.ts";
import { startVirtuoso, VIRTUOSOS } from "../support/virtuoso.ts";

const PLATE = "https://data.crow.nl/imv/def/FysiekePlaat";
const SIGN = "https://data.crow.nl/imv-standaard-platen/def/A0280";

const { hub } = await startSignsHub();
afterAll(() => hub.stop());
const parent = await writeProject("");
const folder = join(parent, "signs");
afterAll(() => rm(parent, { recursive: true }));

let sandbox;
const ask = async ({ url }, target, language = "nl") => {
  const headers = { "accept-language": language };
  return (await fetch(`${url}/datasets/imv-kern/queries/${target}`, { headers })).json();
};

beforeAll(async () => {
  const [own, ...others] = PUBLICATIONS.map(({ path }) => `${hub.url}/${path}`);
  const url = `${own}/sparql?${others.map((graph) => `default-graph-uri=${graph}`).join("&")}`;
  expect((await command(["init", url, "--dir", folder])).stdout).toMatch(/laces-gateway generate\n$/);
  await rm(join(folder, ".env"));
  const generated = await command(["generate", "--class", PLATE], { cwd: folder, env: { LACES_TOKEN: hub.secret } });
  expect(generated).toMatchObject({ code: 0, stderr: expect.stringContaining("330 subclasses") });
  sandbox = await startNode({ folder, secrets: { LACES_TOKEN: hub.secret } });
}, 300_000);
afterAll(() => sandbox?.stop());

test("the list has the 330 signs, on pages that follow each other", async () => {
  const whole = await ask(sandbox, "fysieke-plaat/list?all-pages&sort-by=label");
  const labels = whole.rows.map(({ label }) => label);
  expect(new Set(whole.rows.map(({ id }) => id)).size).toBe(330);
  expect(labels).toEqual(labels.toSorted());
  const last = await ask(sandbox, "fysieke-plaat/list?sort-by=label&page=7&with-total");
  expect(last).toEqual({ rows: whole.rows.slice(300), next: null, total: 330 });
});

test("the tree leads from a root to a sign, and the search finds its class, in Dutch and in English", async () => {
  const { rows: above } = await ask(sandbox, `browse/ancestors?id=${SIGN}`);
  const root = above.find(({ parent }) => parent === null);
  expect((await ask(sandbox, "browse/roots?all-pages")).rows).toContainEqual({
    id: root.id,
    label: root.label,
    hasChildren: true,
  });
  const below = await ask(sandbox, `browse/children?id=${encodeURIComponent(root.id)}`, "en-GB");
  expect(below.rows).toContainEqual({ id: PLATE, label: "Road sign", hasChildren: true });
  expect((await ask(sandbox, "browse/search?text=ROAD SIGN")).rows[0]).toEqual({ id: PLATE, label: "Fysieke plaat" });
});

describe.each(VIRTUOSOS)("the same files on Virtuoso $version", ({ program }) => {
  let virtuoso;
  let gateway;
  beforeAll(async () => {
    const graphs = Object.fromEntries(PUBLICATIONS.map(({ name }) => [name, `http://example.org/${name}`]));
    virtuoso = await startVirtuoso({
      program,
      graphs: Object.fromEntries(PUBLICATIONS.map(({ name, turtle }) => [graphs[name], turtle])),
    });
    const config = {
      upstreams: { store: { kind: "sparql", url: virtuoso.url } },
      datasets: { "imv-kern": { upstream: "store", graphs, queries: join(folder, "queries") } },
      callers: { anyone: { anonymous: true, grants: { "imv-kern": "guest" } } },
    };
    gateway = await startGateway({ config });
  }, 300_000);
  afterAll(() => Promise.all([gateway?.stop(), virtuoso?.stop()]));

  test.each([
    ["browse/classes?all-pages&with-total", "nl"],
    ["browse/search?text=Snelheid&with-total", "en"],
    ["browse/roots?sort-by=label&page=2", "nl"],
    [`browse/children?id=${PLATE}&sort-by=-label&with-total`, "en"],
    [`browse/ancestors?id=${SIGN}`, "nl"],
    ["browse/instances?class=https://w3id.org/nen2660/def%23EnumerationType&sort-by=label", "en"],
    [`browse/resource?id=${PLATE}`, "nl"],
    [`browse/properties?class=${SIGN}`, "en"],
    ["fysieke-plaat/list?all-pages", "nl"],
    ["fysieke-plaat/list?sort-by=-definition,label&page=3&with-total", "en"],
    [`fysieke-plaat/get?id=${SIGN}`, "en"],
  ])("%s gives what the sandbox does, in %s", async (target, language) => {
    const expected = await ask(sandbox, target, language);
    expect(expected.id ?? expected.rows?.[0], expected.detail).toBeDefined();
    expect(await ask(gateway, target, language)).toEqual(expected);
  });
});
