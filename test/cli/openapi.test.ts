import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { projectFolder } from "../support/folders.ts";
import { apiKey, startGateway } from "../support/gateway.ts";
import { command } from "./command.ts";

const config = {
  upstreams: { store: { kind: "sparql", url: "http://127.0.0.1:1/", auth: { scheme: "bearer", secret: "UNSET" } } },
  datasets: { towns: { upstream: "store", queries: "queries" }, staff: { upstream: "store", queries: "queries" } },
  callers: {
    anyone: { anonymous: true, grants: { towns: "guest" } },
    hr: { apiKeys: [apiKey("hr")], grants: { staff: "viewer" } },
  },
};
const files = {
  "queries/names.rq": "SELECT ?name { ?s ?p ?name }",
  "queries/add.ru": "INSERT DATA { <urn:a> a <urn:b> }",
};

test("it gives a caller the document that the server would", async () => {
  const gateway = await startGateway({ config, files });
  onTestFinished(gateway.stop);
  for (const [caller, headers] of Object.entries({ anyone: {}, hr: { "x-api-key": "hr" } })) {
    const { stdout } = await command(["openapi", "--caller", caller], { cwd: gateway.folder });
    expect(JSON.parse(stdout)).toEqual(await (await gateway.fetch("/openapi.json", { headers })).json());
  }
});

test("without a caller it has every query, and a wrong name is refused", async () => {
  const cwd = await projectFolder(config, files);
  expect(await command(["openapi", "--out", "api.json"], { cwd })).toMatchObject({ code: 0, stdout: "" });
  const { paths } = JSON.parse(readFileSync(join(cwd, "api.json"), "utf8"));
  expect(Object.keys(paths).filter((path) => /queries\/\w/.test(path))).toHaveLength(4);
  const refused = await command(["openapi", "--caller", "anyon"], { cwd });
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining('"anyone"') });
});
