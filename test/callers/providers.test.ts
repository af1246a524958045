import { afterAll, describe, expect, test } from "vitest";
import { apiKey, RUNTIMES, startGateway } from "../support/gateway.ts";
import { makeKey, startIssuer } from "../support/issuer.ts";
import { bearer, openGateway } from "../support/library.ts";
import { reply, startServer, table } from "../support/server.ts";

const issuer = await startIssuer();
const upstream = await startServer((_, response) => reply(response, table("a")));
afterAll(() => Promise.all([issuer.stop(), upstream.stop()]));

const ACCESS = "Cf-Access-Jwt-Assertion";
const APP = "https://app.example.org";
const RULES = {
  cognito: { audience: "app-1", audienceClaim: "client_id" },
  scoped: { scopes: ["read", "edit"] },
  whole: { claims: { scope: "read" } },
  keycloak: { claims: { "/realm_access/roles": "editor" } },
  client: { claims: { "/resource_access/a~1b.c/roles": "editor" } },
  auth0: { claims: { "https://example.org/roles": "editor" } },
  dotted: { claims: { "realm_access.roles": "editor" } },
  access: { audience: "access", header: ACCESS },
};

/** Each caller has the one dataset of its own name. */
const names = [...Object.keys(RULES), "keyed", "open"];
const config = {
  upstreams: { store: { kind: "sparql", url: upstream.url } },
  datasets: Object.fromEntries(names.map((name) => [name, { upstream: "store" }])),
  callers: {
    ...Object.fromEntries(
      Object.entries(RULES).map(([name, rule]) => [
        name,
        { jwt: { ...issuer.rule, ...rule }, origins: [APP], grants: { [name]: "manager" } },
      ]),
    ),
    keyed: { apiKeys: [apiKey("key")], grants: { keyed: "viewer" } },
    everyone: { anonymous: true, origins: ["*"], grants: { open: "guest" } },
  },
};

describe.each(RUNTIMES)("on %s", async (runtime) => {
  const gateway = await startGateway({ runtime, config });
  afterAll(() => gateway.stop());

  async function callersOf(headers) {
    const { datasets, status } = await (await gateway.fetch("/datasets", { headers })).json();
    return datasets?.flatMap(({ name }) => (name === "open" ? [] : name)).join() ?? status;
  }
  const access = { [ACCESS]: issuer.token({ aud: "access" }) };

  test.each([
    [{ aud: undefined, client_id: "app-1" }, "cognito"],
    [{ aud: "other", client_id: "app-1" }, "cognito"],
    [{ aud: "app-1" }, 401],
    [{ aud: "app-1", client_id: "app-10" }, 401],
    [{ scope: "openid edit read" }, "scoped"],
    [{ scp: "edit read" }, "scoped"],
    [{ scp: ["read", "edit"] }, "scoped"],
    [{ scope: "read editor" }, 401],
    [{ scope: "read" }, "whole"],
    [{ realm_access: { roles: ["user", "editor"] } }, "keycloak"],
    [{ realm_access: { roles: ["editor"] }, "/realm_access/roles": "user" }, 401],
    [{ "/realm_access/roles": "editor" }, "keycloak"],
    [{ realm_access: null }, 401],
    [{ resource_access: { "a/b.c": { roles: ["editor"] } } }, "client"],
    [{ "https://example.org/roles": ["editor"] }, "auth0"],
  ])("a token with %j is %s", async (claims, expected) => {
    expect(await callersOf(bearer(issuer.token(claims)))).toBe(expected);
  });

  test("a token in a proxy's header counts, unless the request has a credential of its own", async () => {
    expect(await callersOf(access)).toBe("access");
    expect(await callersOf({ ...access, "x-api-key": "key" })).toBe("keyed");
    expect(await callersOf({ [ACCESS]: "junk", ...bearer("key") })).toBe("keyed");
    expect(await callersOf({ ...access, ...bearer("wrong") })).toBe(401);
    expect(await callersOf({})).toBe("");
    expect((await gateway.raw("/datasets", { headers: access })).headers.vary).toContain(ACCESS.toLowerCase());
  });

  test("that header takes no bad token, no key and no other caller's token, even one that is known", async () => {
    const anothers = issuer.token({ scope: "read" });
    expect([await callersOf(bearer(anothers)), await callersOf(bearer("key"))]).toEqual(["whole", "keyed"]);
    const expired = issuer.token({ aud: "access", exp: 1 });
    for (const bad of ["", "junk", "key", anothers, expired, issuer.token({ aud: "access" }, makeKey("ES256"))]) {
      expect(await callersOf({ [ACCESS]: bad })).toBe(401);
    }
  });

  test.each([
    [{ origin: "https://other.example" }, 403],
    [{ origin: "null" }, 403],
    [{ origin: "https://blog.example.org", "sec-fetch-site": "same-site" }, 403],
    [{ "sec-fetch-site": "cross-site" }, 403],
    [{ origin: APP, "sec-fetch-site": "cross-site" }, 204],
    [{ origin: "https://public-name.example", "sec-fetch-site": "same-origin" }, 204],
    [{ origin: "own" }, 204],
    [{}, 204],
    [{ origin: "https://other.example", authorization: "own" }, 204],
  ])("a write with that header and %j is %i", async (page, expected) => {
    const headers = { ...access, ...page, "content-type": "application/x-www-form-urlencoded" };
    if (page.origin === "own") headers.origin = gateway.url;
    if (page.authorization) Object.assign(headers, bearer(access[ACCESS]));
    const calls = upstream.requests.length;
    const body = `${new URLSearchParams({ update: "INSERT DATA { <urn:a> <urn:b> 1 }" })}`;
    const { status } = await gateway.raw("/datasets/access/sparql", { method: "POST", headers, body });
    expect([status, upstream.requests.length - calls]).toEqual([expected, expected === 204 ? 1 : 0]);
  });
});

test.each([
  [{ scopes: "read edit" }, "one scope, or a list"],
  [{ header: "Authorization" }, "a meaning of its own"],
  [{ header: "X Token" }, "not a header's name"],
])("a rule with %j is a fault", async (rule, words) => {
  const callers = { staff: { jwt: { ...issuer.rule, ...rule } } };
  await expect(openGateway({ config: { ...config, callers } })).rejects.toThrow(words);
});
