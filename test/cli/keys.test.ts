import { createHash, createPublicKey, verify } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectFolder } from "../support/folders.ts";
import { command, hubConfig } from "./command.ts";

const HUB = { url: "https://hub.example.org" };

const spki = (base64) => createPublicKey({ key: Buffer.from(base64, "base64"), format: "der", type: "spki" });

test("api-key gives a new key each time, with its digest", async () => {
  const [first, second] = (await Promise.all([command(["api-key"]), command(["api-key"])])).map(({ stdout }) =>
    JSON.parse(stdout),
  );
  expect(first.digest).toBe(`sha256:${createHash("sha256").update(first.key).digest("hex")}`);
  expect(first.key).not.toBe(second.key);
});

test("keygen --out keeps the private key in a file of the owner's, which it never replaces", async () => {
  const cwd = await projectFolder("");
  const { stdout, stderr } = await command(["keygen", "--out", "token.json", "--token-id", "t1"], { cwd });
  const secret = readFileSync(join(cwd, "token.json"), "utf8");
  expect(spki(JSON.parse(stdout).publicKey).asymmetricKeyDetails.modulusLength).toBe(2048);
  expect(stdout + stderr).not.toContain(JSON.parse(secret).privateKey.slice(-40));
  expect(statSync(join(cwd, "token.json")).mode & 0o777).toBe(0o600);

  expect(await command(["keygen", "--out", "token.json"], { cwd })).toMatchObject({ code: 1, stdout: "" });
  expect(readFileSync(join(cwd, "token.json"), "utf8")).toBe(secret);
});

test.each([
  [{}, "/api/v4/groups?searchText=a%20b", "/api/v4/groups?searchText=a%20b", "sha256"],
  [{ signedUrl: "decoded", hash: "sha1" }, "http://hub.example.org/a%20b?c=%2F", "/a b?c=/", "sha1"],
])("sign with %j signs %s with the key from keygen", async (auth, url, signed, hash) => {
  const { stdout: pair } = await command(["keygen", "--bits", "1024", "--token-id", "t1"]);
  const { stdout } = await command(["sign", url], {
    cwd: await projectFolder(hubConfig(HUB, { auth })),
    env: { TOKEN: pair },
  });
  const [, signature] = /^semmtech-access-token tokenId="t1", signature="(.+)"\n$/.exec(stdout);
  expect(verify(hash, Buffer.from(signed), spki(JSON.parse(pair).publicKey), Buffer.from(signature, "base64"))).toBe(
    true,
  );
});

test.each([
  ["https://other.example.org/api", 2, "not on https://hub.example.org"],
  ["//other.example.org/api", 2, "not on https://hub.example.org"],
  ["/api/v4/groups", 1, "secret TOKEN: it is not set"],
])("sign refuses %s", async (url, code, words) => {
  const outcome = await command(["sign", url], { cwd: await projectFolder(hubConfig(HUB)) });
  expect(outcome).toEqual({ code, stdout: "", stderr: expect.stringContaining(words) });
});

test("hook-secret prints a new secret of 32 bytes", async () => {
  const [one, other] = await Promise.all([command(["hook-secret"]), command(["hook-secret"])]);
  expect(one.stdout).toMatch(/^whsec_[A-Za-z0-9+/]{43}=\n$/);
  expect(one.stdout).not.toBe(other.stdout);
});
