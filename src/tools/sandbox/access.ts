import { type KeyObject, verify } from "node:crypto";
import { Problem } from "../../model/problem.ts";

/** Laces' roles, from least to most. */
const HUB_ROLES = ["none", "viewer", "publisher", "manager"] as const;
type HubRole = (typeof HUB_ROLES)[number];

export interface AccessToken {
  id: string;
  publicKey?: KeyObject;
  /** For Basic. */
  password?: string;
  expires?: Date;
  /** A role for each path, which all below it inherit. The empty path is the whole hub. */
  grants: Record<string, HubRole>;
}

export interface AccessRules {
  tokens: AccessToken[];
  /** Paths that anyone may read, with all below them. */
  publicPaths: string[];
  /** The one reading of a URL that signatures must cover. Without it, both pass. */
  signedUrl?: "sent" | "decoded";
}

/** Whoever sent a request. */
export interface Account {
  may(role: HubRole, path: string): boolean;
  isPublic(path: string): boolean;
  /** Throws unless `may`. */
  requireRole(role: HubRole, path: string): void;
}

const SIGNING_SCHEMES = new Map([
  ["semmtech-access-token", { idField: "tokenId", hashes: ["sha256", "sha1"] }],
  ["semmtech-app-token", { idField: "appId", hashes: ["sha1"] }],
]);

/** `target` is the path and query string exactly as they were sent. */
export function identify(authorization: string | null, target: string, rules: AccessRules): Account {
  const token = authorization === null ? undefined : authenticate(authorization, target, rules);
  if (token?.expires && token.expires.getTime() <= Date.now()) throw refused("The token has expired.");

  const grants = Object.entries(token?.grants ?? {});
  for (const path of rules.publicPaths) grants.push([path, "viewer"]);
  const may = (role: HubRole, path: string): boolean =>
    grants.some(([root, held]) => isWithin(path, root) && HUB_ROLES.indexOf(held) >= HUB_ROLES.indexOf(role));

  return {
    may,
    isPublic: (path) => rules.publicPaths.some((root) => isWithin(path, root)),
    requireRole(role, path): void {
      if (may(role, path)) return;
      if (!token) throw refused(`This takes a token with the role ${role} on ${path}.`);
      throw new Problem("forbidden", `The token lacks the role ${role} on ${path}.`);
    },
  };
}

function isWithin(path: string, root: string): boolean {
  return root === "" || path === root || path.startsWith(`${root}/`);
}

function authenticate(authorization: string, target: string, rules: AccessRules): AccessToken {
  const [scheme = "", credentials = ""] = authorization.split(" ");
  if (scheme.toLowerCase() === "basic") return checkPassword(credentials, rules.tokens);

  const signing = SIGNING_SCHEMES.get(scheme);
  if (!signing) throw refused(`Use Basic, ${[...SIGNING_SCHEMES.keys()].join(" or ")}.`);

  const fields = new RegExp(`^${scheme} ${signing.idField}="([^"]*)", ?signature="([^"]*)"$`).exec(authorization);
  if (!fields) throw refused(`The header must read: ${scheme} ${signing.idField}="…", signature="…"`);
  const [, id, encoded = ""] = fields;

  const token = rules.tokens.find((candidate) => candidate.id === id);
  const key = token?.publicKey;
  if (!token || !key) throw refused("No token with a key has that id.");

  const signature = Buffer.from(encoded, "base64");
  if (signature.toString("base64") !== encoded) throw refused("The signature must be standard, padded base64.");

  const covers = (url: string): boolean =>
    signing.hashes.some((hash) => verify(hash, Buffer.from(url), key, signature));
  if (!readings(target, rules.signedUrl).some(covers)) throw refused("The signature does not match the URL.");
  return token;
}

function checkPassword(credentials: string, tokens: AccessToken[]): AccessToken {
  const login = Buffer.from(credentials, "base64").toString();
  const token = tokens.find(({ id, password }) => password !== undefined && login === `${id}:${password}`);
  if (!token) throw refused("The token id or the password is wrong.");
  return token;
}

/** The vendor's TypeScript client signs a URL as it is sent, and its Java client signs it percent-decoded. */
function readings(target: string, only: AccessRules["signedUrl"]): string[] {
  if (only === "sent") return [target];
  const decoded = percentDecode(target);
  return only === "decoded" ? [decoded] : [target, decoded];
}

/** Not the one in encoding.ts, which the signer uses: a mistake in shared code would pass its own check. */
export function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new Problem("bad-request", "The URL has a percent escape that is not UTF-8.");
  }
}

function refused(detail: string): Problem {
  return new Problem("unauthenticated", detail);
}
