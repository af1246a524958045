// Servers' sides of three auth schemes, from their specifications and node:crypto alone.
import { createHash, createHmac, randomUUID } from "node:crypto";
import { reply, startServer } from "./server.ts";

const hash = (algorithm, data) => createHash(algorithm).update(data).digest("hex");

/** RFC 3986: every byte but the unreserved ones. */
const uriEncode = (text) =>
  [...Buffer.from(text)]
    .map((byte) => String.fromCharCode(byte))
    .map((one) => (/[\w.~-]/.test(one) ? one : `%${one.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`))
    .join("");

/** Whether a recorded request has the Signature Version 4 of these keys, for this `REGION/SERVICE`. */
export function hasSigV4({ method, url, headers, bytes }, { accessKeyId, secretAccessKey, sessionToken }, place) {
  const [, credential, list = "", signature] =
    /^AWS4-HMAC-SHA256 Credential=(\S+), SignedHeaders=(\S+), Signature=(\w+)$/.exec(headers.authorization) ?? [];
  const signed = list.split(";");
  const needed = Object.keys(headers).filter((name) => /^(?:host$|content-type$|x-amz-)/.test(name));
  if (needed.some((name) => !signed.includes(name)) || headers["x-amz-security-token"] !== sessionToken) return false;

  const [, path, query] = /^([^?]*)\??(.*)$/.exec(url);
  const pairs = (query ? query.split("&") : []).map((pair) =>
    /^([^=]*)=?(.*)$/
      .exec(pair)
      .slice(1)
      .map((part) => uriEncode(decodeURIComponent(part.replaceAll("+", " ")))),
  );
  const canonical = [
    method,
    path.split("/").map(uriEncode).join("/"),
    pairs
      .map((pair) => pair.join("\0"))
      .sort()
      .join("&")
      .replaceAll("\0", "="),
    signed.map((name) => `${name}:${headers[name].replace(/ +/g, " ")}\n`).join(""),
    list,
    hash("sha256", bytes),
  ].join("\n");
  const time = headers["x-amz-date"];
  const scope = `${time.slice(0, 8)}/${place}/aws4_request`;
  const text = ["AWS4-HMAC-SHA256", time, scope, hash("sha256", canonical)].join("\n");
  const mac = (key, data) => createHmac("sha256", key).update(data).digest();
  const expected = [...scope.split("/"), text].reduce(mac, `AWS4${secretAccessKey}`).toString("hex");
  return credential === `${accessKeyId}/${scope}` && signature === expected;
}

/**
 * Digest in front of `respond`. Each challenge has a new nonce, and a count is taken once. `expire()` makes all nonces
 * stale. Each recorded request gets its `nc` and whether it was `accepted`.
 */
export async function startDigestServer(login, respond, { algorithm = "MD5", qop = "auth", before = "" } = {}) {
  const realm = 'The "store", here';
  const counts = new Map();
  const h = (data) => hash(algorithm.startsWith("MD5") ? "md5" : "sha256", data);

  const server = await startServer((request, response) => {
    const fields = (request.headers.authorization ?? "").matchAll(/([\w*]+)=(?:"((?:[^"\\]|\\.)*)"|([^,]*))/g);
    const got = Object.fromEntries(
      [...fields].map(([, name, text, bare]) => [name, text?.replace(/\\(.)/g, "$1") ?? bare]),
    );
    const user = got.username ?? decodeURIComponent(got["username*"]?.replace("UTF-8''", ""));
    const plain = h(`${user}:${realm}:${login.password}`);
    const a1 = algorithm.endsWith("-sess") ? h(`${plain}:${got.nonce}:${got.cnonce}`) : plain;
    const a2 = h(`${request.method}:${request.url}${got.qop === "auth-int" ? `:${h(request.bytes)}` : ""}`);
    const expected = h(`${a1}:${got.nonce}:${qop ? `${got.nc}:${got.cnonce}:${got.qop}:` : ""}${a2}`);
    const right = got.response === expected && user === login.username && got.uri === request.url && got.opaque === "o";
    const taken = counts.get(got.nonce);

    Object.assign(request, { nc: got.nc, accepted: right && taken !== undefined && !(qop && taken.has(got.nc)) });
    taken?.add(got.nc);
    if (request.accepted) return respond(request, response);
    const nonce = randomUUID();
    if (!server.neverFresh) counts.set(nonce, new Set());
    const offer = `realm=${JSON.stringify(realm)}, nonce="${nonce}", opaque="o", algorithm=${algorithm}, stale=${right}`;
    response.writeHead(401, { "www-authenticate": `${before}Digest ${offer}${qop && `, qop="${qop}"`}` }).end();
  });
  return Object.assign(server, { expire: () => counts.clear() });
}

/** A token endpoint for one `client`. `valid` holds the tokens that an upstream should take. */
export async function startTokenServer(client) {
  const formDecode = (text) => decodeURIComponent(text.replaceAll("+", " "));
  const valid = new Set();
  const server = await startServer(({ headers, body }, response) => {
    const form = new URLSearchParams(body);
    const [id, secret] = headers.authorization
      ? atob(headers.authorization.replace("Basic ", "")).split(":").map(formDecode)
      : [form.get("client_id"), form.get("client_secret")];
    const send = (status, answer) => reply(response, JSON.stringify(answer), { status, type: "application/json" });
    if (form.get("grant_type") !== "client_credentials") return send(400, { error: "unsupported_grant_type" });
    if (id !== client.clientId || secret !== client.clientSecret) {
      return send(401, { error: "invalid_client", error_description: `No client has the secret ${secret}` });
    }
    const token = `token-${randomUUID()}`;
    valid.add(token);
    send(200, { access_token: token, token_type: "Bearer", expires_in: 3600, ...server.more });
  });
  return Object.assign(server, { valid });
}
