import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { github, SECRET, standard } from "../hooks/project.ts";
import { RUNTIMES, startGateway, startStore } from "../support/gateway.ts";
import { gist } from "../support/library.ts";
import { reply, startServer, table } from "../support/server.ts";

const UPDATES = {
  add: "INSERT DATA { <urn:s> <urn:p> ?_n_number }",
  wipe: "DELETE WHERE { ?__id_iri ?p ?o }",
  filtered: "DELETE { ?s ?p ?o } WHERE { ?s ?p ?o FILTER (!BOUND(?__id_iri) || ?s = ?__id_iri) }",
  marking: "INSERT { ?s <urn:old> 1 } WHERE { ?s <urn:of> ?__id_iri } ; DELETE WHERE { ?s <urn:old> 1 ; ?p ?o }",
  usual: "#+ defaults:\n#+   - id: urn:usual\nDELETE WHERE { ?__id_iri ?p ?o }",
  replace: "DELETE { <urn:s> <urn:p> ?o } INSERT { <urn:s> <urn:p> ?__id_iri } WHERE { <urn:s> <urn:p> ?o }",
  copy: "DELETE WHERE { <urn:s> <urn:p> ?o } ; INSERT { <urn:s> <urn:p> ?o } WHERE { ?__id_iri <urn:p> ?o }",
};

const status = (code, headers) => (response) => reply(response, "", { status: code, headers });
const redirect = (code, location) => status(code, { location });
const page = (response) => reply(response, "<html>Sign in</html>", { type: "text/html; charset=utf-8" });
const cut = (response) => response.writeHead(200).write("Commit", () => setTimeout(() => response.destroy(), 20));

describe.each(RUNTIMES)("a write, on %s", (runtime) => {
  let server, store, gateway;
  let serial = 0;
  /** How the next updates are answered. After them, with 204. */
  let script = [];
  let isDown = false;

  const isUpdate = ({ headers }) => headers["content-type"] === "application/sparql-update";
  const updates = () => server.requests.filter(isUpdate);

  beforeAll(async () => {
    server = await startServer((request, response) => {
      if (isUpdate(request)) return (script.shift() ?? status(204))(response);
      return isDown ? status(502)(response) : reply(response, table("old"));
    });
    const verify = { scheme: "standard-webhooks", secret: "HOOK" };
    const run = (name) => ({ run: `d/${name}`, with: name === "add" ? { n: "/n" } : { id: "/id" } });
    const config = {
      upstreams: { store: { kind: "sparql", url: `${server.url}/sparql`, retries: 0 } },
      datasets: { d: { upstream: "store", queries: "queries", cache: { ttl: "1ms", staleIfError: "1h" } } },
      callers: { all: { anonymous: true, grants: { d: "publisher" } } },
      hooks: {
        ...Object.fromEntries(Object.keys(UPDATES).map((name) => [name, { verify, actions: [run(name)] }])),
        both: { verify, actions: [run("add"), run("wipe")] },
        github: { verify: { ...verify, scheme: "github" }, actions: [run("add"), { purge: "d" }] },
      },
    };
    const files = Object.fromEntries(Object.entries(UPDATES).map(([name, text]) => [`queries/${name}.ru`, text]));
    store = runtime === "node" ? undefined : await startStore(runtime);
    gateway = await startGateway({ runtime, config, files, store, secrets: { HOOK: SECRET } });
  });
  afterAll(async () => {
    await gateway?.stop();
    await Promise.all([server.stop(), store?.stop()]);
  });
  beforeEach(() => {
    server.requests.length = 0;
    serial++;
  });

  async function send(hook, headers, body) {
    const answer = await (await gateway.fetch(`/hooks/${hook}`, { method: "POST", headers, body })).json();
    return answer.actions?.map(({ outcome }) => outcome).join(" ") ?? `${answer.status} ${answer.code}`;
  }
  const deliver = (hook, body) => send(hook, standard(body, { id: `msg_${serial}` }), body);
  const post = (path, type, body) => gateway.fetch(path, { method: "POST", headers: { "content-type": type }, body });
  const write = (text = "CLEAR ALL") => gist(post("/datasets/d/sparql", "application/sparql-update", text));

  /** Whether an answer from before `act` is still served when the upstream goes down after it. */
  async function keepsStaleCover(act) {
    const read = () => gist(gateway.fetch(`/datasets/d/sparql?format=rows&query=SELECT+?x{}LIMIT+${serial}`));
    expect(await read()).toBe("old");
    await act();
    isDown = true;
    const answer = await read();
    isDown = false;
    return answer === "old";
  }

  test.each([500, 503, 520, 522, 524])("that got %i is not repeated by a redelivery", async (code) => {
    script = [status(code)];
    expect(await deliver("add", '{"n": 1}')).toMatch(/^50[234] upstream-/);
    expect([await deliver("add", '{"n": 1}'), updates().length]).toEqual(["502 upstream-failed", 1]);
    expect(await write()).toBe("204");
  });

  test.each([400, 403, 429, 521, 523, 525, 526, 530])("that got %i is made by a redelivery", async (code) => {
    script = [status(code)];
    expect(await deliver("add", '{"n": 1}')).toMatch(/^\d+ upstream-/);
    expect([await deliver("add", '{"n": 1}'), updates().length]).toEqual(["done", 2]);
  });

  test.each([
    ["is redirected to its own URL", [redirect(302, "/sparql")], 1],
    ["is redirected to its own path, spelled otherwise", [redirect(307, "/sp%61rql;jsessionid=1?done")], 1],
    ["is redirected in a circle", [redirect(308, "/a"), redirect(308, "/sparql")], 2],
    ["is redirected to a login page", [redirect(302, "/login"), page], 2],
    ["is redirected to another origin", [redirect(302, "http://127.0.0.1:1/login")], 1],
    ["is refused after a 302", [redirect(302, "/done"), status(405)], 2],
    ["gets a 200 that is cut off", [cut], 1],
    ["gets a 200 that says it is incomplete", [status(200, { "x-sql-state": "S1TAT" })], 1],
  ])("that %s is in doubt: it purges, and is not repeated", async (_name, answers, sent) => {
    script = [...answers];
    const kept = await keepsStaleCover(async () => expect(await deliver("add", '{"n": 1}')).not.toBe("done"));
    expect([kept, await deliver("add", '{"n": 1}'), updates().length]).toEqual([false, "502 upstream-failed", sent]);
  });

  test.each([
    ["a login page", [redirect(302, "/login"), page]],
    ["a redirect to itself", [redirect(302, "/sparql")]],
    ["a body that is cut off", [cut]],
  ])("that ends in %s is a 502, which says that it may have been made", async (_name, answers) => {
    script = [...answers];
    const response = await post("/datasets/d/sparql", "application/sparql-update", "CLEAR ALL");
    expect([response.status, (await response.json()).detail]).toEqual([502, expect.stringContaining("may have been")]);
  });

  test.each([301, 302, 307, 308])("follows a %i to another path", async (code) => {
    script = [redirect(code, "/sparql/")];
    expect([await write(), updates().map(({ url }) => url)]).toEqual(["204", ["/sparql", "/sparql/"]]);
  });

  test.each([
    [400, "CLEAR ALL", true],
    [403, 'INSERT DATA { <urn:s> <urn:p> "\\"; DROP ALL" ; <urn:q#> 2 } ;', true],
    [400, "CLEAR ALL ; DROP ALL", false],
    [403, 'INSERT DATA { <urn:s> <urn:p> "\\\\" } ; DROP ALL', false],
    [500, "CLEAR ALL", false],
  ])("that gets %i for %s keeps the stale cover: %s", async (code, text, kept) => {
    script = [status(code)];
    expect(await keepsStaleCover(async () => expect(await write(text)).not.toBe("204"))).toBe(kept);
  });

  test.each([
    ["wipe", "{}"],
    ["wipe", '{"id": null}'],
    ["wipe", "[]"],
    ["filtered", "{}"],
    ["marking", "{}"],
    ["both", '{"n": 1}'],
  ])("that deletes, as %s does, is refused for the payload %s before any action starts", async (hook, body) => {
    expect([await deliver(hook, body), updates()]).toEqual(["400 bad-parameter", []]);
  });

  test.each([
    ["wipe", '{"id": "urn:one"}'],
    ["usual", "{}"],
    ["replace", "{}"],
    ["copy", "{}"],
  ])("such as %s runs for the payload %s, which widens no delete", async (hook, body) => {
    expect([await deliver(hook, body), updates().length]).toEqual(["done", 1]);
  });

  test.each(["0.12345678901234567890123", "-1234567890.1234567891", "1.00000000000000000001", "1e-400", "0.25"])(
    "holds every digit of %s, from a payload or a body",
    async (number) => {
      expect(await deliver("add", `{"note": "\\\\\\" 0.12345678901234567890123", "n": ${number}}`)).toBe("done");
      expect(await gist(post("/datasets/d/queries/add", "application/json", `{"n":${number}}`))).toBe("204");
      expect(updates().map(({ body }) => body)).toEqual(Array(2).fill(`INSERT DATA { <urn:s> <urn:p> ${number} }`));
    },
  );

  test.each([
    ["9007199254740993", "400 bad-request", []],
    ["0.12345678901234567890123", "400 bad-request", []],
    ["1152921504606846976", "204", [expect.stringContaining("1152921504606846976")]],
    ["0.10000000000000001", "204", [expect.stringContaining("1.0E-1")]],
  ])("of JSON-LD with the number %s is %s", async (number, outcome, sent) => {
    const body = `{"@id": "urn:s", "urn:p": ${number}}`;
    expect(await gist(post("/datasets/d/data?default", "application/ld+json", body))).toBe(outcome);
    expect(updates().map((update) => update.body)).toEqual(sent);
  });

  test("is refused if its JSON would be valid only with its long numbers in quotes", async () => {
    expect(await deliver("add", '{"n": 1, 0.12345678901234567890123: 2}')).toBe("400 bad-request");
  });

  test("from GitHub is known by its body, while the purge beside it runs for each new id", async () => {
    const body = '{"n": 1}';
    const outcomes = [];
    for (const id of ["a", "a", "b", "a", undefined]) {
      outcomes.push(await send("github", { ...(await github(body)), ...(id && { "x-github-delivery": id }) }, body));
    }
    expect(outcomes).toEqual(["done done", "skipped skipped", "skipped done", "skipped skipped", "skipped skipped"]);
    expect(updates()).toHaveLength(1);
  });
});
