import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { command } from "../cli/command.ts";
import { projectFolder } from "../support/folders.ts";
import { RUNTIMES, startGateway } from "../support/gateway.ts";
import { gist } from "../support/library.ts";
import { startVirtuoso, VIRTUOSOS } from "../support/virtuoso.ts";
import { clientOf, configFor, times } from "../upstream/schemes.ts";

const LOGIN = { username: "gateway", password: "a long: password" };
const secrets = { LOGIN: JSON.stringify(LOGIN), WRONG: JSON.stringify({ ...LOGIN, password: "no" }) };

describe.each(VIRTUOSOS)("/sparql-auth of Virtuoso $version", async ({ program }) => {
  const virtuoso = await startVirtuoso({ program, graphs: { "urn:start": "<urn:a> <urn:b> 1 ." } });
  afterAll(() => virtuoso.stop());
  await virtuoso.sql(`DB.DBA.RDF_DEFAULT_USER_PERMS_SET('nobody', 0);
    DB.DBA.USER_CREATE('gateway', '${LOGIN.password}'); GRANT SPARQL_UPDATE TO "gateway";
    DB.DBA.RDF_DEFAULT_USER_PERMS_SET('gateway', 3);`);

  const at = (secret, more) => ({
    url: `${virtuoso.url}-auth`,
    updateMethod: "form",
    auth: { scheme: "digest", secret },
    ...more,
  });
  const config = configFor({
    form: at("LOGIN"),
    get: at("LOGIN", { queryMethod: "get" }),
    crowded: at("LOGIN"),
    wrong: at("WRONG"),
  });

  test.each(RUNTIMES)("takes queries and updates from %s, and no wrong password", async (runtime) => {
    const gateway = await startGateway({ runtime, config, secrets });
    onTestFinished(gateway.stop);
    const { post, read } = clientOf(gateway);
    const insert = (name, text) =>
      gist(post(name, { update: `INSERT DATA { GRAPH <urn:${runtime}> { <urn:a> <urn:b> "${text}" } }` }));
    const query = `SELECT (STRLEN(?o) AS ?x) FROM <urn:${runtime}> { ?s ?p ?o FILTER(?o != "a, b") } ORDER BY ?x`;

    // The first is challenged while its large body is on its way.
    expect([await insert("form", "x".repeat(500_000)), await insert("form", "abc")]).toEqual(["204", "204"]);
    for (const name of ["form", "get", "get"]) expect(await gist(post(name, { query }))).toBe("3,500000");
    for (let round = 0; round < 2; round++) expect(await times(4, () => read("crowded"))).toEqual(["", "", "", ""]);
    expect([await read("wrong"), await insert("wrong", "no")]).toEqual(["502 upstream-auth", "502 upstream-auth"]);
  });

  test("check --live tells the right password from the wrong one", async () => {
    const { stdout } = await command(["check", "--live"], { cwd: await projectFolder(config), env: secrets });
    expect(stdout).toMatch(/ok.*dataset form/);
    expect(stdout).toMatch(/FAILED.*dataset wrong.*user name or password/);
  });
});
