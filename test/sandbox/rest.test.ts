import { afterAll, expect, test } from "vitest";
import { startHub } from "../support/hub.ts";
import { hubClient } from "./client.ts";

const hub = await startHub({
  bits: 1024,
  grants: { acme: "viewer", "acme/north/drafts": "publisher" },
  publications: {
    "acme/roads/signs": '<a:s> <a:p> "sign" .',
    "acme/roads/terms": "",
    "acme/north/drafts/first": "",
    "acme/north/drafts/rules/versions/10": '<a:s> <a:p> "ten" .',
    "acme/north/drafts/rules/versions/2": '<a:s> <a:p> "two" .',
    "rival/hr/staff": "",
  },
});
afterAll(() => hub.stop());

const { send, update, values } = hubClient(hub);
const list = async (path) => (await (await send(`/api/${path}`)).json()).contents;
const paths = async (path) => (await list(path)).map((item) => item.uri ?? item.path).sort();
const itemAt = async (uri) => (await list("v4/publications")).find((item) => item.uri === uri);

async function publish(repository, metadata, text, type = "text/turtle") {
  const [{ id }] = await list(`v4/repositories?searchText=${repository}`);
  const body = new FormData();
  body.set("metadata", new Blob([JSON.stringify(metadata)], { type: "application/json" }));
  body.set("content", new Blob([text], { type }), "content");
  return send(`/api/v4/publications?repositoryId=${id}`, { method: "POST", body });
}

test("lists show what the token can read", async () => {
  expect(await paths("v4/groups")).toEqual(["acme", "acme/north"]);
  expect(await paths("v1/groups")).toEqual(["acme", "acme/north"]);
  expect(await paths("v4/repositories")).toEqual(["acme/north/drafts", "acme/roads"]);
});

test("a repository leads to its publications, and those to their statements", async () => {
  const [roads] = await list("v4/repositories?searchText=ROAD");
  const publications = await list(`v4/publications?repositoryId=${roads.id}`);
  expect(publications.map(({ name }) => name)).toEqual(["signs", "terms"]);
  const statements = await send(`/api/v4/publications/${publications[0].id}/statements`);
  expect(await statements.text()).toBe('<a:s> <a:p> "sign" .\n');
  expect((await send("/api/v4/publications/unknown/statements")).status).toBe(404);
});

test("a list pages from 0, with a total", async () => {
  const page = await (await send("/api/v4/repositories?page=1&pageSize=1")).json();
  const roads = { name: "roads", path: "acme/roads", pathSegment: "roads", role: "VIEWER", public: false };
  expect(page).toMatchObject({ total: 2, contents: [roads] });
  expect((await send("/api/v4/repositories?page=-1")).status).toBe(400);
});

test("an item is one version, or a publication that has none", async () => {
  const [two, ten] = (await list("v4/publications")).filter(({ name }) => name === "rules");
  expect([two, ten]).toMatchObject([
    { uri: "/acme/north/drafts/rules/versions/2", versioningMode: "CUSTOM", pending: false },
    { uri: "/acme/north/drafts/rules/versions/10", path: "acme/north/drafts/rules" },
  ]);
  expect(ten.publicationDate).toBeGreaterThan(two.publicationDate);
  expect(await itemAt("/acme/roads/signs")).toMatchObject({ versioningMode: "NONE" });
  expect(await list("v4/publications?latestVersionsOnly=true&searchText=rules")).toEqual([ten]);
  expect(await list(`v4/publications/${two.id}/versions?sortBy=uri`)).toEqual([ten, two]);
});

test("version 3 has bare arrays, and an endpoint for each item that only reads", async () => {
  const [drafts] = await (await send("/api/v3/repositories")).json();
  expect(drafts).toMatchObject({ fullPath: "acme/north/drafts", status: "PUBLISHER" });
  const items = await (await send(`/api/v3/repositories/${drafts.id}/publications`)).json();
  const at = (end) => `api/v3/publications/${items.find(({ uri }) => uri.endsWith(end)).id}`;
  expect(await values(at("/versions/2"), "SELECT ?x { ?s ?p ?x }")).toEqual(["two"]);
  expect((await update(at("/first"), "INSERT DATA { <a:s> <a:p> 1 }")).status).toBe(400);
});

test("publicationUri is the path within the repository, and name is a title", async () => {
  const metadata = { publicationUri: "signs/nl", name: "Road signs", versioningMode: "NONE" };
  const answer = await publish("drafts", metadata, "");
  const [{ id }] = await list("v4/repositories?searchText=drafts");
  const item = { uri: "/acme/north/drafts/signs/nl", name: "Road signs", repositoryId: id };
  expect([answer.status, await answer.json()]).toMatchObject([201, item]);
});

test("an asynchronous upload gets 202, and the new triples follow", async () => {
  const { id } = await itemAt("/acme/north/drafts/first");
  const body = new FormData();
  body.set("content", new Blob(['<a:s> <a:p> "later" .'], { type: "text/turtle" }), "content.ttl");
  expect((await send(`/api/v4/publications/${id}/statements/async`, { method: "PATCH", body })).status).toBe(202);
  await expect.poll(() => values("acme/north/drafts/first", "SELECT ?x { ?s ?p ?x }")).toEqual(["later"]);
});

test("publishing adds a version and makes it the latest", async () => {
  expect((await publish("drafts", { name: "plan" }, '<a:s> <a:p> "één" .')).status).toBe(201);
  const second = await publish(
    "drafts",
    { name: "plan", versionLabel: "rv2" },
    '<a:g> { <a:s> <a:p> "two" }',
    "application/trig",
  );
  expect(await second.json()).toMatchObject({ uri: "/acme/north/drafts/plan/versions/rv2" });
  expect(await values("acme/north/drafts/plan", "SELECT ?x { ?s ?p ?x }")).toEqual(["two"]);
  expect(await values("acme/north/drafts/plan/versions/1", "SELECT ?x { ?s ?p ?x }")).toEqual(["één"]);
  expect((await publish("drafts", { name: "plan", versionLabel: "1" }, "")).status).toBe(400);
});

test.each([
  ["a viewer's repository", 403, "roads", { name: "new" }, ""],
  ["faulty RDF", 400, "drafts", { name: "new" }, "<a:s> <a:p> 1 . <a:s"],
  ["no name", 400, "drafts", {}, ""],
  ["the mode CUSTOM and no label", 400, "drafts", { name: "new", versioningMode: "CUSTOM" }, ""],
  ["a version in the path", 400, "drafts", { publicationUri: "new/versions/1" }, ""],
  ["a name that climbs", 400, "drafts", { name: ".." }, ""],
])("publishing with %s gets %i and adds nothing", async (_, status, repository, metadata, text) => {
  const before = await paths("v4/publications");
  expect((await publish(repository, metadata, text)).status).toBe(status);
  expect(await paths("v4/publications")).toEqual(before);
});
