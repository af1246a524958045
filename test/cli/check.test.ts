import { expect, test } from "vitest";
import { projectFolder } from "../support/folders.ts";
import { command, hubConfig } from "./command.ts";

const HUB = { url: "https://hub.example.org" };
const dataset = { queries: "queries" };

test("check lists each route with its role and parameters, and needs no secret", async () => {
  const hooks = { built: { verify: { scheme: "github", secret: "HOOK" }, actions: [{ purge: "towns" }] } };
  const cwd = await projectFolder(hubConfig(HUB, { dataset, hooks, upstream: { api: ["GET /api/v4/groups"] } }), {
    "queries/find.rq":
      "#+ defaults: { size: 5 }\n#+ parameters: { name: {} }\nSELECT ?s { ?s ?_by_iri ?__name_nl, ?__size_integer }",
    "queries/admin/add.ru": "#+ parameters: { name: { claim: sub } }\nINSERT DATA { <urn:a> <urn:b> ?_name }",
  });
  const { code, stdout, stderr } = await command(["check"], { cwd });
  expect([code, stderr]).toEqual([0, ""]);
  expect(stdout.split("\n").map((line) => line.trim().replace(/ +/g, " "))).toEqual(
    expect.arrayContaining([
      "GET POST /datasets/towns/sparql (viewer; updates: publisher)",
      "GET POST /datasets/towns/queries/find (guest)",
      "by: iri, required",
      "name: literal, language nl, optional",
      'size: integer, default "5"',
      "POST /datasets/towns/queries/admin/add (publisher)",
      "name: string, from the claim sub",
      "GET /upstreams/hub/api/v4/groups (viewer)",
      "POST /hooks/built (github)",
      "gateway.yaml is valid: 1 upstream, 1 dataset, 2 stored queries, 1 caller, 1 hook.",
    ]),
  );
});

test("what is allowed but may not be meant is a note, and no failure", async () => {
  const config = hubConfig(HUB, { dataset, callers: { all: { anonymous: true, grants: { "hub:": "manager" } } } });
  const cwd = await projectFolder(config, { "queries/user.rq": "ASK { ?s ?p ?_user_id }" });
  const { code, stderr } = await command(["check"], { cwd });
  expect(code).toBe(0);
  expect(stderr.trim().split("\n")).toEqual([
    expect.stringMatching(/^gateway\.yaml:\d+:\d+ {2}note: .*Anyone who can reach the gateway is manager/),
    expect.stringMatching(/^queries\/user\.rq:1:13 {2}note: .*language/),
    expect.stringContaining('No caller has a grant on "towns"'),
  ]);
});

test("faults fail the check, each on a line, with control characters spelled out", async () => {
  const cwd = await projectFolder(hubConfig(HUB, { dataset, "\u001B[2J": 1 }), { "queries/a.rq": "ASK {\n  ?s ?p }" });
  const { code, stdout, stderr } = await command(["check"], { cwd });
  expect([code, stdout]).toEqual([1, ""]);
  expect(stderr.trim().split("\n")).toEqual([
    expect.stringContaining('The config has no key "\\u001b[2J"'),
    expect.stringMatching(/^queries\/a\.rq:2:9 /),
  ]);
});
