import { createHash } from "node:crypto";
import { Parser } from "n3";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { datasetOf, PUBLICATIONS, QUERIES, startSignsHub } from "../data/traffic-signs.ts";
import { callersWith, clientOf } from "../sparql/client.ts";
import { startGateway } from "../support/gateway.ts";
import { startVirtuoso, VIRTUOSOS } from "../support/virtuoso.ts";

const { hub, upstream } = await startSignsHub();
afterAll(() => hub.stop());

const graphs = Object.fromEntries(PUBLICATIONS.map(({ name, path }) => [name, hub.graph(path)]));
const loadedAs = (name) => `urn:loaded:${name}`;

/**
 * A graph's triples, with each blank node named for all that lies within five steps of it (colour refinement).
 * Canonical labels would take too long for thousands of like nodes.
 */
function fingerprint(text) {
  const quads = new Parser({ format: "N-Triples" }).parse(text);
  let colours = new Map();
  const colourOf = (term) => (term.termType === "BlankNode" ? (colours.get(term.id) ?? "_") : term.id);
  const spell = ({ subject, predicate, object }) => [subject, predicate, object].map(colourOf).join(" ");
  const ends = quads.flatMap((quad) => ["subject", "object"].map((end) => ({ quad, end })));
  const blankEnds = ends.filter(({ quad, end }) => quad[end].termType === "BlankNode");
  const around = [...Map.groupBy(blankEnds, ({ quad, end }) => quad[end].id)];
  const digest = (own) => {
    const lines = own.map(({ quad, end }) => end + spell(quad)).sort();
    return createHash("sha256").update(lines.join("\n")).digest("hex");
  };
  for (let step = 0; step < 5; step++) colours = new Map(around.map(([id, own]) => [id, digest(own)]));
  return quads.map(spell).sort();
}

describe.each(VIRTUOSOS)("the publications, stored with PUT on Virtuoso $version", ({ program }) => {
  let virtuoso;
  let gateway;
  const client = (dataset, route) => clientOf(gateway, `/datasets/${dataset}/${route}`, "caller");

  beforeAll(async () => {
    const loaded = Object.fromEntries(PUBLICATIONS.map(({ name, turtle }) => [loadedAs(name), turtle]));
    virtuoso = await startVirtuoso({ program, graphs: loaded });
    gateway = await startGateway({
      config: {
        upstreams: { hub: upstream, virtuoso: { kind: "sparql", url: virtuoso.url, updateMethod: "form" } },
        datasets: {
          sandbox: datasetOf(PUBLICATIONS),
          virtuoso: { upstream: "virtuoso", graphs, writable: Object.keys(graphs) },
          all: { upstream: "virtuoso" },
        },
        callers: callersWith({ caller: { sandbox: "viewer", virtuoso: "publisher", all: "viewer" } }),
      },
      secrets: { TOKEN: hub.secret },
    });
    for (const { name, turtle } of PUBLICATIONS) {
      const body = { headers: { "content-type": "text/turtle" }, body: turtle };
      expect(await client("virtuoso", "data").send("PUT", { graph: name }, body)).toMatchObject({ status: 204 });
    }
  });
  afterAll(() => Promise.all([gateway?.stop(), virtuoso?.stop()]));

  test.each(PUBLICATIONS)("$name comes back as it does after Virtuoso's own loader", async ({ name, turtle }) => {
    const read = async (dataset, graph) =>
      fingerprint((await client(dataset, "data").send("GET", { graph, format: "ntriples" })).text);
    const stored = await read("virtuoso", name);
    const triples = new Parser()
      .parse(turtle)
      .map((quad) => `${quad.subject.id} ${quad.predicate.id} ${quad.object.id}`);
    expect(stored).toHaveLength(new Set(triples).size);
    expect(stored).toEqual(await read("all", loadedAs(name)));
  });

  async function rowsFrom(dataset, text) {
    const { json } = await client(dataset, "sparql").query(text, { format: "rows" });
    return json.rows.map((row) => JSON.stringify(Object.entries(row).sort())).sort();
  }

  test.each(QUERIES)("$file gives the same rows as from the sandbox", async ({ text, counts: [count] }) => {
    const rows = await rowsFrom("virtuoso", text);
    expect(rows).toHaveLength(count);
    expect(rows).toEqual(await rowsFrom("sandbox", text));
  });
});
