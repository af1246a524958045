import { generateKeyPairSync, verify } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { ROWS, w3cResult } from "./data.ts";

const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
const SECRET = JSON.stringify({ tokenId: "bench", privateKey: privateKey.export({ type: "pkcs8", format: "pem" }) });
const HEADERS = { "content-type": "application/sparql-results+json" };

/**
 * Answers any query with a result that is ready, so that the store's own time is out of the picture.
 * `/bench/signs/NAME/sparql` demands a signature. `openUrl(NAME)` is for the peers, which cannot sign.
 * A name is one of `ROWS`, or one that a case has put in `results`.
 */
export async function startUpstream() {
  const results = {};
  const verified = new Set();

  function isSigned({ url, headers }) {
    const [, signature = ""] = /signature="(.*)"/.exec(headers.authorization) ?? [];
    const pair = `${signature} ${url}`;
    if (verified.has(pair)) return true;
    return verify("sha256", Buffer.from(url), publicKey, Buffer.from(signature, "base64")) && verified.add(pair);
  }

  const server = createServer({ keepAliveTimeout: 0 }, (request, response) => {
    const [, group, , size] = request.url.split("/");
    request.resume().on("end", () => {
      if (!Object.hasOwn(ROWS, size) && !results[size]) return response.writeHead(404).end();
      if (group !== "open" && !isSigned(request)) return response.writeHead(401).end();
      upstream.calls++;
      results[size] ??= w3cResult(size);
      response.writeHead(200, { ...HEADERS, "content-length": results[size].length }).end(results[size]);
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const url = `http://127.0.0.1:${server.address().port}`;
  const upstream = {
    url,
    openUrl: (name = "small") => `${url}/open/signs/${name}/sparql`,
    results,
    secret: SECRET,
    calls: 0,
    stop: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
  return upstream;
}
