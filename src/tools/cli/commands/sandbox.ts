import { randomUUID } from "node:crypto";
import { readTextFile } from "../../../files/text-file.ts";
import type { AccessRules, AccessToken } from "../../sandbox/access.ts";
import { readExampleData } from "../../sandbox/example.ts";
import { createHub } from "../../sandbox/hub.ts";
import { Publications } from "../../sandbox/publications.ts";
import { readSources } from "../../sandbox/sources.ts";
import { makeToken, managerToken, readPublicKey, tokenOfSecret } from "../../sandbox/token.ts";
import { type Address, serveUntilStopped } from "../helpers/listen.ts";
import { secretFile, secretLine } from "../helpers/secret-file.ts";
import { print, UsageError } from "../helpers/terminal.ts";

interface SandboxOptions extends Address {
  sources: string[];
  repository?: string;
  saveSecret?: string;
  secretName?: string;
  publicKey?: string;
  tokenId?: string;
  public?: boolean;
  signedUrl?: AccessRules["signedUrl"];
  graphBase?: string;
}

/** A token, and what to tell the user about its secret. */
interface Arranged {
  token: AccessToken;
  advice: string;
}

export async function sandbox(options: SandboxOptions): Promise<void> {
  const { sources, repository = "sandbox/data", signedUrl } = options;
  const graphBase = options.graphBase && readGraphBase(options.graphBase);
  const documents = await (sources.length > 0 ? readSources(sources, repository) : readExampleData());
  const { token, advice } = await arrangeToken(options);
  const password = randomUUID();

  // Graphs are named after the port, which is known only once we listen. No request is read before `hub` is set.
  const url = await serveUntilStopped((request, node) => hub(request, node), options);
  const publications = new Publications(graphBase || url, documents);
  const rules = { tokens: [{ ...token, password }], publicPaths: options.public ? [""] : [], signedUrl };
  const hub = createHub(publications, rules);

  const endpoints = publications.paths().map((path) => `  ${url}/${path}/sparql`);
  print(`\nPublications, in memory until this stops:\n${endpoints.sort().join("\n")}`);
  print(`\n${advice}`);
  print(`\nBasic works too:\n  curl -u ${token.id}:${password} ${url}/api/v4/publications`);
}

function readGraphBase(given: string): string {
  if (!/^https?:\/\/[\w.:[\]-]+[\w./~-]*$/.test(given) || !URL.canParse(given)) {
    throw new UsageError("--graph-base takes a URL, such as http://hub.laces.tech.");
  }
  return given.endsWith("/") ? given.slice(0, -1) : given;
}

async function arrangeToken(options: SandboxOptions): Promise<Arranged> {
  const { publicKey, saveSecret, tokenId, secretName = "LACES_TOKEN" } = options;
  if (!/^[A-Za-z_]\w*$/.test(secretName)) throw new UsageError("--secret-name takes letters, digits and _.");
  if (tokenId !== undefined && !/^[\w.@-]+$/.test(tokenId)) {
    throw new UsageError("--token-id takes letters, digits and the marks . _ @ -");
  }
  if (publicKey !== undefined) return acceptKey(publicKey, options);
  if (saveSecret !== undefined) return savedToken(saveSecret, secretName, tokenId);

  const { token, secret } = makeToken({ id: tokenId });
  return {
    token,
    advice: `The token's secret, for .env (or use --save-secret .env):\n${secretLine(secretName, secret)}`,
  };
}

async function acceptKey(path: string, { tokenId, saveSecret }: SandboxOptions): Promise<Arranged> {
  if (tokenId === undefined) throw new UsageError("--public-key needs --token-id.");
  if (saveSecret !== undefined) throw new UsageError("With --public-key there is no secret to save.");
  const key = readPublicKey(await readTextFile(path));
  if (!key) throw new Error(`${path} is not an RSA public key. Give it as PEM, as base64, or as keygen prints it.`);
  return { token: managerToken(tokenId, key), advice: `The token ${tokenId} has the key in ${path}.` };
}

/** A secret that is there already is used again, so that it survives a restart and a real one is never lost. */
async function savedToken(path: string, name: string, id: string | undefined): Promise<Arranged> {
  const file = await secretFile(path, name);
  if (file.secret === "") {
    const { token, secret } = makeToken({ id });
    await file.save(secret);
    return { token, advice: `The token's secret is now in ${path}.` };
  }

  const token = tokenOfSecret(file.secret);
  if (!token || (id !== undefined && id !== token.id)) {
    throw new Error(`${path} holds another secret already. Remove it, or choose another file or --secret-name.`);
  }
  return { token, advice: `The token is the one whose secret is in ${path}.` };
}
