// HTTP Digest authentication (RFC 7616).
// WebCrypto has no MD5 on Node, and Virtuoso offers nothing else.
import { Md5, Sha256 } from "@smithy/core/checksum";
import { LRUCache } from "lru-cache";
import { toHex, utf8 } from "../../model/encoding.ts";
import type { Bytes } from "../../model/plan.ts";
import type { Incoming } from "../../model/platform.ts";
import { challengesIn } from "./challenges.ts";
import { type Credential, type Fields, loginIn, type Proof, type Unsigned } from "./proof.ts";

const HASHES = { "SHA-256": Sha256, MD5: Md5 };
/** For one request: a nonce may go stale between its challenge and our answer, but not again and again. */
const MOST_CHALLENGES = 3;
const NONCES_KEPT = 1000;

interface Offer {
  realm: string;
  nonce: string;
  opaque?: string;
  algorithm: string;
  hash: keyof typeof HASHES;
  /** Absent for a server that follows RFC 2069. */
  qop?: string;
  stale: boolean;
}

export function digestCredential(fields: Fields | undefined): Credential {
  const login = loginIn(fields);
  const latest = new Map<string, Offer>();
  // By nonce, since calls that are challenged at once may each get another, or the same.
  const counts = new LRUCache<string, number>({ maxSize: NONCES_KEPT, sizeCalculation: () => 1 });

  /** `followed` counts the challenges to this very request. */
  async function prove(request: Unsigned, offer: Offer | undefined, followed: number): Promise<Proof> {
    const retry = async (refusal: Incoming): Promise<Proof | undefined> => {
      const next = bestOffer(refusal);
      // A fresh nonce that is refused, and not as stale, means a wrong password (§3.3).
      if (!next || (followed > 0 && !next.stale) || followed === MOST_CHALLENGES) return undefined;
      latest.set(new URL(request.url).origin, next);
      return prove(request, next, followed + 1);
    };
    if (!offer) return { headers: {}, confidential: [], retry };
    const count = (counts.get(offer.nonce) ?? 0) + 1;
    counts.set(offer.nonce, count);
    return { ...(await answer(offer, count, request, login)), retry };
  }

  return { prove: (request) => prove(request, latest.get(new URL(request.url).origin), 0) };
}

function bestOffer(refusal: Incoming): Offer | undefined {
  const offers = challengesIn(refusal.header("www-authenticate")).flatMap(({ scheme, parameters }) =>
    scheme === "digest" ? (readOffer(Object.fromEntries(parameters)) ?? []) : [],
  );
  return offers.find(({ hash }) => hash === "SHA-256") ?? offers[0];
}

function readOffer(parameters: Partial<Record<string, string>>): Offer | undefined {
  const { realm = "", nonce, opaque, algorithm = "MD5", qop: qops, stale = "" } = parameters;
  const hash = algorithm.toUpperCase().replace(/-SESS$/, "");
  const qop = ["auth", "auth-int"].find((known) => qops?.split(/[\s,]+/).includes(known));
  if (!nonce || (hash !== "MD5" && hash !== "SHA-256") || (qops && !qop)) return undefined;
  return { realm, nonce, opaque, algorithm, hash, qop, stale: stale.toLowerCase() === "true" };
}

/** §3.4 */
async function answer(
  { realm, nonce, opaque, algorithm, hash, qop }: Offer,
  count: number,
  { method, url, body = "" }: Unsigned,
  { username, password }: ReturnType<typeof loginIn>,
): Promise<Proof> {
  const digest = async (data: string | Bytes): Promise<string> => {
    const state = new HASHES[hash]();
    state.update(typeof data === "string" ? utf8(data) : data);
    return toHex(await state.digest());
  };
  const { pathname, search } = new URL(url);
  const uri = pathname + search;
  const nc = count.toString(16).padStart(8, "0");
  const cnonce = toHex(crypto.getRandomValues(new Uint8Array(16)));

  const ofLogin = await digest(`${username}:${realm}:${password}`);
  const ofSecret = /-sess$/i.test(algorithm) ? await digest(`${ofLogin}:${nonce}:${cnonce}`) : ofLogin;
  const ofRequest = await digest(`${method}:${uri}${qop === "auth-int" ? `:${await digest(body)}` : ""}`);
  const response = await digest([ofSecret, nonce, ...(qop ? [nc, cnonce, qop] : []), ofRequest].join(":"));

  const parameters = [
    /^[ -~]*$/.test(username) ? quoted("username", username) : `username*=UTF-8''${percentEncode(username)}`,
    ...Object.entries({ realm, nonce, uri, response }).map(([name, value]) => quoted(name, value)),
    `algorithm=${algorithm}`,
    ...(opaque === undefined ? [] : [quoted("opaque", opaque)]),
    ...(qop ? [`qop=${qop}`, `nc=${nc}`, quoted("cnonce", cnonce)] : []),
  ];
  return { headers: { authorization: `Digest ${parameters.join(", ")}` }, confidential: [response, ofLogin, password] };
}

function quoted(name: string, value: string): string {
  return `${name}="${value.replace(/["\\]/g, "\\$&")}"`;
}

/** RFC 8187 §3.2 lets any byte be escaped. */
function percentEncode(text: string): string {
  return toHex(utf8(text)).replace(/../g, "%$&");
}
