import { afterAll, describe, expect, test } from "vitest";
import { command } from "../cli/command.ts";
import { projectFolder } from "../support/folders.ts";
import { RUNTIMES, startGateway } from "../support/gateway.ts";
import { openGateway, testServer } from "../support/library.ts";
import { AWS_ENV } from "../support/runtimes/aws.ts";
import { reply, startServer } from "../support/server.ts";
import { hasSigV4 } from "../support/verifiers.ts";
import { answerOk, clientOf, configFor } from "./schemes.ts";

const KEYS = { accessKeyId: "dummy-id", secretAccessKey: "dummy/s3cret+key" };
const TEMPORARY = { ...KEYS, sessionToken: "dummy/s3cret+session==" };
const ROLE = { accessKeyId: "dummy", secretAccessKey: "dummy", sessionToken: "dummy-role-session" };
const ROLE_ENV = { ...AWS_ENV, AWS_SESSION_TOKEN: ROLE.sessionToken };
const AWKWARD = "*!'()+ ~%20=&é道";

/** As Neptune does, it refuses with 403. */
const neptune = (keys) => (request, response) => {
  if (!keys.some((one) => hasSigV4(request, one, "eu-west-1/neptune-db"))) return response.writeHead(403).end();
  if (request.body.includes("echo")) return reply(response, JSON.stringify(request.headers), { status: 400 });
  answerOk(request, response);
};

const upstream = await startServer(neptune([KEYS, TEMPORARY, ROLE]));
afterAll(() => upstream.stop());

const at = (secret, more) => ({
  url: `${upstream.url}/sparql`,
  auth: { scheme: "aws-sigv4", region: "eu-west-1", secret },
  ...more,
});
const config = configFor({
  form: at("KEYS", { updateMethod: "form" }),
  direct: at("KEYS", { queryMethod: "direct", headers: { "X-Amz-Trace": "a  b" } }),
  get: at("KEYS", { queryMethod: "get", url: `${upstream.url}/a%20b/sparql?z=2&z=1&z-a=x+y&flag` }),
  temporary: at("TEMPORARY"),
  role: at(undefined),
  wrong: at("WRONG"),
});
const secrets = {
  KEYS: JSON.stringify(KEYS),
  TEMPORARY: JSON.stringify(TEMPORARY),
  WRONG: JSON.stringify({ ...KEYS, secretAccessKey: "other" }),
};

test("the verifier takes the example get-vanilla of AWS's test suite, and no change to it", () => {
  const keys = { accessKeyId: "AKIDEXAMPLE", secretAccessKey: "wJalrXUtnFEMI/K7MDENG+bPxRfiCYEXAMPLEKEY" };
  const authorization = [
    "AWS4-HMAC-SHA256 Credential=AKIDEXAMPLE/20150830/us-east-1/service/aws4_request",
    "SignedHeaders=host;x-amz-date",
    "Signature=5fa00fa31553b73ebf1942676e86291e8372ff2a2260956d9b8aae1d763fbf31",
  ].join(", ");
  const headers = { authorization, host: "example.amazonaws.com", "x-amz-date": "20150830T123600Z" };
  const takes = (change) =>
    hasSigV4({ method: "GET", url: "/", headers, bytes: "", ...change }, keys, "us-east-1/service");
  expect([{}, { url: "/?a" }, { bytes: "a" }].map(takes)).toEqual([true, false, false]);
});

describe.each(RUNTIMES)("on %s", async (runtime) => {
  const gateway = await startGateway({ runtime, config, secrets, env: ROLE_ENV });
  afterAll(() => gateway.stop());
  const { post, read, write, status } = clientOf(gateway);

  test.each(["form", "direct", "get", "temporary"])(
    "a query and an update are signed as they are sent: %s",
    async (name) => {
      const calls = upstream.requests.length;
      expect([await read(name, AWKWARD), await write(name, AWKWARD)]).toEqual(["ok", "204"]);
      expect(upstream.requests).toHaveLength(calls + 2);
    },
  );

  test("without a secret the role signs, where there is one", async () => {
    const [answer, credential] = runtime === "workers" ? ["503 secret-unavailable", "unavailable"] : ["ok", "ok"];
    expect([await read("role"), await status("role")]).toMatchObject([answer, { reachable: true, credential }]);
  });

  test("wrong keys are tried once", async () => {
    const calls = upstream.requests.length;
    expect([await write("wrong"), upstream.requests.length]).toEqual(["502 upstream-auth", calls + 1]);
    expect(await status("wrong")).toMatchObject({ reachable: true, credential: "refused" });
  });

  test("an echo shows no signature or session token", async () => {
    const text = await (await post("temporary", { query: 'ASK { ?s ?p "echo" }' })).text();
    expect(text).toContain("Signature=[hidden]");
    expect(text + gateway.output()).not.toContain("s3cret");
  });
});

test("keys that were replaced are read again after a 403", async () => {
  const keys = [KEYS];
  const { url } = await testServer(neptune(keys));
  const own = { ...secrets };
  const { read } = clientOf(await openGateway({ config: configFor({ d: at("KEYS", { url }) }), secrets: own }));
  expect(await read("d")).toBe("ok");
  [keys[0], own.KEYS] = [TEMPORARY, secrets.TEMPORARY];
  expect(await read("d")).toBe("ok");
});

test("check --live tries the role of a profile, and says what a 403 may mean", async () => {
  const profile = `[default]\naws_access_key_id=${KEYS.accessKeyId}\naws_secret_access_key=${KEYS.secretAccessKey}\n`;
  const cwd = await projectFolder(configFor({ role: at(undefined), wrong: at("WRONG") }), { profile });
  const env = { ...secrets, AWS_EC2_METADATA_DISABLED: "true", AWS_SHARED_CREDENTIALS_FILE: "profile", HOME: cwd };
  const { stdout } = await command(["check", "--live"], { cwd, env });
  expect(stdout).toMatch(/ok.*AWS role/);
  expect(stdout).toMatch(/ok.*dataset role/);
  expect(stdout).toMatch(/FAILED.*dataset wrong.*eu-west-1.*neptune-db/);
});
