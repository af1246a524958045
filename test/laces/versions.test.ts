import { expect, test } from "vitest";
import { hubClient } from "../sandbox/client.ts";
import { stopClock, testServer } from "../support/library.ts";
import { reply } from "../support/server.ts";
import { openProject, SIGNS, testHub, triple } from "./project.ts";

const uploads = (hub) => hub.requests.filter(({ method, url }) => method === "POST" && url.startsWith("/api/"));
const problem = async (answer) => (await answer).json().then(({ status, code }) => `${status} ${code}`);

/** A hub in the shapes of the vendor's client, whose pages hold 40 items whatever is asked. */
async function listingHub(items) {
  const repositories = [
    { id: "namesake", name: "Roads", path: "rival/roads" },
    { id: "shorter", name: "Road", path: "acme/road" },
    ...Array.from({ length: 120 }, (_, n) => ({ id: `r${n}`, name: `Other ${n}`, path: `acme/other-${n}` })),
    { id: "ours", name: "General Road Works", path: "acme/roads" },
  ];
  const family = (item) => item.uri.replace(/\/versions\/.*|\/$/, "");
  return testServer(({ url }, response) => {
    const { pathname, searchParams } = new URL(url, "http://hub");
    const [, id] = /publications\/(.*)\/versions/.exec(pathname) ?? [];
    const all = pathname.endsWith("repositories")
      ? repositories
      : id
        ? items.filter((item) => family(item) === family(items.find((one) => one.id === id)))
        : [...new Map(items.map((item) => [family(item), item])).values()].filter(
            () => searchParams.get("repositoryId") === "ours",
          );
    const contents = all.slice(40 * searchParams.get("page")).slice(0, 40);
    reply(response, JSON.stringify({ total: all.length, contents }), { type: "application/json" });
  });
}

const item = (path, publicationDate, more) => ({
  id: `${publicationDate}`,
  uri: `/${path}`,
  publicationDate,
  versioningMode: "CUSTOM",
  ...more,
});

test("the list has all of this publication's versions, by date, and none that is pending", async () => {
  const nl = `${SIGNS}/nl`;
  const labels = Array.from({ length: 130 }, (_, n) => `v${(n * 37) % 130}`);
  const ours = labels.map((label, n) => item(`${nl}/versions/${label}/`, 1e12 - n * 1000));
  const siblings = [item(`${nl}-2/versions/1`, 1), item(`${nl}/extra/versions/1`, 2)];
  const hub = await listingHub([
    ...siblings,
    ...ours.toSorted((a, b) => a.uri.localeCompare(b.uri)),
    item(`${nl}/versions/next`, 2e12, { pending: true }),
  ]);
  const gateway = await openProject(hub, { upstream: { auth: undefined }, dataset: { publication: nl } });
  const { versions } = await (await gateway.as("guest", "/datasets/signs/versions")).json();
  expect(versions.map(({ label }) => label)).toEqual(labels);
  expect(versions.filter(({ latest }) => latest)).toEqual([
    { label: "v0", published: "2001-09-09T01:46:40.000Z", latest: true },
  ]);

  const calls = hub.requests.length;
  expect((await gateway.as("guest", "/datasets/signs/versions")).headers.get("cache-status")).toContain("hit");
  expect(hub.requests).toHaveLength(calls);
});

test("a publication without versions has an empty list, and a missing one is an error", async () => {
  const hub = await testHub({ publications: { [SIGNS]: triple("one") } });
  const list = async (dataset) => (await openProject(hub, { dataset })).as("guest", "/datasets/signs/versions");
  expect(await (await list()).json()).toEqual({ versions: [] });
  expect(await problem(list({ publication: `${SIGNS}-old` }))).toBe("502 upstream-not-found");
  expect(await problem(list({ versions: false }))).toBe("404 not-found");
});

test.each([
  ["a web page", "<html>"],
  ["no list", "{}"],
  ["the same page again and again", JSON.stringify({ total: 5, contents: [{ id: "a", path: "a/b" }] })],
])("a hub that answers with %s is an error, and no empty list", async (_, body) => {
  const hub = await testServer((_, response) => reply(response, body));
  const gateway = await openProject(hub, { upstream: { auth: undefined } });
  expect(await problem(gateway.as("guest", "/datasets/signs/versions"))).toBe("502 upstream-invalid");
});

async function withFirstVersion(metadata, options) {
  const hub = await testHub({ publications: { "acme/roads/other": "" }, ...options });
  const { send } = hubClient(hub);
  const [{ id }] = (await (await send("/api/v4/repositories")).json()).contents;
  const body = new FormData();
  body.set("metadata", JSON.stringify({ publicationUri: "signs/nl", name: "Road signs", ...metadata }));
  body.set("content", triple("one"));
  await send(`/api/v4/publications?repositoryId=${id}`, { method: "POST", body });
  hub.requests.length = 0;
  return { hub, gateway: await openProject(hub, { dataset: { publication: `${SIGNS}/nl` } }) };
}

test("publishing adds a version with the metadata of the last, and the next read shows it", async () => {
  const kept = { versioningMode: "CUSTOM", owner: "Acme", licence: { name: "CC0", url: "https://example.org/cc0" } };
  const { hub, gateway } = await withFirstVersion({ ...kept, versionLabel: "1" });
  expect([await gateway.texts(), await gateway.labels()]).toEqual(["one", ["1"]]);
  const turtle = `@prefix u: <urn:> .\r\nu:s u:p "twéé" .`;
  const answer = await gateway.publish("?label=2_0", Buffer.from(`\uFEFF${turtle}`, "utf16le"));
  expect([answer.status, await answer.json()]).toEqual([
    201,
    { label: "2_0", published: expect.stringMatching(/Z$/), latest: true },
  ]);
  expect([await gateway.texts(), await gateway.labels()]).toEqual(["twéé", ["2_0", "1"]]);

  const [{ bytes, headers }] = uploads(hub);
  const form = await new Response(bytes, { headers }).formData();
  const metadata = { ...kept, name: "Road signs", publicationUri: "signs/nl", versionLabel: "2_0" };
  expect(JSON.parse(await form.get("metadata").text())).toMatchObject(metadata);
  expect([form.get("content").name, await form.get("content").text()]).toEqual(["content.ttl", turtle]);
});

test("other formats are published as Turtle", async () => {
  const gateway = await openProject(await testHub());
  const answer = await gateway.publish("?label=2", '{"@id": "urn:s", "urn:p": "two"}', "application/ld+json");
  expect([answer.status, await gateway.texts()]).toEqual([201, "two"]);
});

test("where the hub picks the label, none is taken, and the answer has the hub's", async () => {
  const { hub, gateway } = await withFirstVersion({ versioningMode: "INCREMENTAL" });
  expect(await problem(gateway.publish("?label=7", triple("two")))).toBe("400 bad-parameter");
  expect(await (await gateway.publish("", triple("two"))).json()).toMatchObject({ label: "2" });
  expect(uploads(hub)).toMatchObject([{ body: expect.stringContaining('"versioningMode":"INCREMENTAL"') }]);
});

test("what would not add a sound version is refused before anything is sent", async () => {
  const hub = await testHub({ publications: { [`${SIGNS}/versions/rv1`]: triple("one"), "acme/roads/plain": "" } });
  const { publish } = await openProject(hub);
  const on = async (dataset) => (await openProject(hub, { dataset })).publish("?label=2", triple("two"));
  const answers = {
    "409 conflict": [
      () => publish("?label=rv1", triple("two")),
      () => publish("?label=RV1", triple("two")),
      () => on({ publication: "acme/roads/plain" }),
    ],
    "400 bad-parameter": ["", "?label=", "?label=a/b", "?label=..", "?label=2&label=3"].map(
      (search) => () => publish(search, triple("two")),
    ),
    "400 bad-request": [
      () => publish("?label=2", `${triple("two")} <urn:s`),
      () => publish("?label=2", "# Nothing"),
      () => publish("?label=2", `<urn:g> { ${triple("two")} }`, "application/trig"),
    ],
    "415 unsupported-media-type": [() => publish("?label=2", "a,b", "text/csv")],
    "403 forbidden": [() => publish("?label=2", triple("two"), "text/turtle", "viewer")],
    "403 graph-not-allowed": [() => on({ writable: [] }), () => on({ publication: `${SIGNS}/versions/rv1` })],
  };
  for (const [expected, tries] of Object.entries(answers))
    for (const one of tries) expect(await problem(one())).toBe(expected);
  expect(uploads(hub)).toEqual([]);
});

test("of two uploads with one label, one is sent", async () => {
  const hub = await testHub();
  const { publish } = await openProject(hub);
  const answers = await Promise.all([publish("?label=2", triple("a")), publish("?label=2", triple("b"))]);
  expect([answers.map(({ status }) => status).sort(), uploads(hub).length]).toEqual([[201, 409], 1]);
});

test("while the hub loads a version, answers are cached briefly, and for as long as before once it is done", async () => {
  const hub = await testHub({ slow: true });
  const gateway = await openProject(hub, { dataset: { cache: { ttl: "1h", browserTtl: "1h" } } });
  const advance = stopClock();
  const read = async () => {
    const seen = [await gateway.texts(), await gateway.labels()];
    await gateway.settle();
    return seen;
  };
  const header = async (name) => (await gateway.as("guest", "/datasets/signs/queries/texts")).headers.get(name);

  const answer = await gateway.publish("?label=2", triple("two"));
  expect([answer.status, await answer.json()]).toMatchObject([202, { label: "2", latest: false, pending: true }]);
  advance(5 * 60_000);
  expect(await problem(gateway.publish("?label=2", triple("again")))).toBe("409 conflict");
  expect([await read(), await header("cache-control")]).toEqual([["one", ["1"]], "private, max-age=0"]);
  await hub.finishLoading();
  advance(10_000);
  expect(await read()).toEqual(["two", ["2", "1"]]);

  await read();
  advance(60_000);
  expect(await header("cache-status")).toContain("hit");
});

const LABELLED = `#+ labels: [type]
#+ key: [id]
#+ pagination: 1
#+ pageBy: id
#+ sortable: [typeLabel]
#+ columns: { kg: string }
SELECT ?id ?type ?kg { ?id a ?type ; <urn:kg> ?kg } ORDER BY ?id`;
const labelled = (label, more = "") =>
  `<urn:a> a <urn:T> ; <urn:kg> 1 . <urn:T> <http://www.w3.org/2000/01/rdf-schema#label> "${label}"@en, "Bord"@nl . ${more}`;

test("changes have each version's own labels, in the caller's language, and the query's types", async () => {
  const hub = await testHub({ publications: { [`${SIGNS}/versions/1`]: labelled("Sign") } });
  const gateway = await openProject(hub, { files: { "queries/q.rq": LABELLED } });
  await gateway.publish("?label=2", labelled("Road sign", "<urn:b> a <urn:T> ; <urn:kg> 2 ."));
  const changes = async (language) => {
    const headers = { "accept-language": language };
    return (
      await gateway.as("guest", "/datasets/signs/queries/q?changes-since=1&sort-by=-typeLabel", { headers })
    ).json();
  };
  const row = (id, kg, typeLabel) => ({ id, type: "urn:T", kg, typeLabel });
  expect(await changes("en")).toEqual({
    added: [row("urn:b", "2", "Road sign")],
    removed: [],
    changed: [{ before: row("urn:a", "1", "Sign"), after: row("urn:a", "1", "Road sign") }],
  });
  expect(await changes("nl")).toEqual({ added: [row("urn:b", "2", "Bord")], removed: [], changed: [] });
});

test("a total that was counted while the hub was loading does not outlast the rows", async () => {
  const hub = await testHub({ slow: true, publications: { [`${SIGNS}/versions/1`]: labelled("Sign") } });
  const gateway = await openProject(hub, { files: { "queries/q.rq": LABELLED } });
  const advance = stopClock();
  const total = async () => (await (await gateway.as("guest", "/datasets/signs/queries/q?with-total")).json()).total;
  await gateway.publish("?label=2", labelled("Sign", "<urn:b> a <urn:T> ; <urn:kg> 2 ."));
  expect(await total()).toBe(1);
  await hub.finishLoading();
  advance(10_000);
  expect(await total()).toBe(2);
});
