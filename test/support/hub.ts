import { randomUUID } from "node:crypto";
import { createHub } from "../../src/tools/sandbox/hub.ts";
import { Publications } from "../../src/tools/sandbox/publications.ts";
import { makeToken } from "../../src/tools/sandbox/token.ts";
import { startHandlerServer } from "./handler-server.ts";

/**
 * The sandbox hub on loopback, with one token. `publications` maps paths to Turtle, and `grants` maps paths to the
 * token's roles. `renew()` replaces the token and gives its secret; `expire()` ends it.
 * With `loading`, an upload is pending until the promise that it gives resolves.
 */
export async function startHub({
  publications: texts = {},
  grants,
  public: publicPaths = [],
  signedUrl,
  bits,
  graphBase,
  loading,
} = {}) {
  const server = await startHandlerServer((request, url) => answer(request, { incoming: { url } }));
  const documents = Object.entries(texts).map(([path, text]) => [path, { text, mediaType: "text/turtle" }]);
  const publications = new Publications(graphBase ?? server.url, new Map(documents));
  const rules = { tokens: [], publicPaths, signedUrl };
  const answer = createHub(publications, rules, loading);

  const hub = Object.assign(server, {
    graph: (path) => publications.graph(path),
    renew() {
      const { token, secret } = makeToken({ bits });
      const password = randomUUID();
      rules.tokens = [{ ...token, password, grants: grants ?? token.grants }];
      hub.secret = secret;
      hub.basicSecret = JSON.stringify({ username: token.id, password });
      return secret;
    },
    expire() {
      rules.tokens[0].expires = new Date();
    },
  });
  hub.renew();
  return hub;
}
