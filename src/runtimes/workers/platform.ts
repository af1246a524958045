import { env, waitUntil } from "cloudflare:workers";
import type { KVNamespace, RateLimit, SecretsStoreSecret } from "@cloudflare/workers-types";
import { fetchSender } from "../../gateway/upstream/fetch-sender.ts";
import type { Manifest } from "../../model/manifest.ts";
import type { Platform } from "../../model/platform.ts";
import { messageOf } from "../../model/problem.ts";
import { packJob } from "../jobs.ts";
import { kvEntries } from "./kv-entries.ts";
import type { StateObject } from "./state-object.ts";

/** An isolate has 128 MB for the memory cache and all the requests that it serves at once. */
const CAPACITY = { held: 16_000_000, whole: 8_000_000, memory: 64_000_000 };

/** Jobs have an object of their own, so that a large result never delays a purge. */
type ObjectName = "v1/state" | "v1/jobs";

/** Bindings are looked up at each use: a deploy that changes only them may keep the isolate. */
export function workersPlatform(manifest: Manifest): Platform {
  return {
    secret,
    admit,
    // A GET goes through Cloudflare's own cache, which no purge of ours reaches.
    send: fetchSender((request) => fetch(request, request.method === "GET" ? { cache: "no-store" } : undefined)),
    defer: (work) => waitUntil(work),
    log: (line) => console.log(JSON.stringify(line)),
    // Cloudflare overwrites this header on every request that comes from outside.
    clientAddress: (request) => request.headers.get("cf-connecting-ip") ?? undefined,
    packsHits: () => true,
    capacity: CAPACITY,
    ...sharing(manifest),
  };
}

async function secret(name: string): Promise<string | undefined> {
  const binding = Object.hasOwn(env, name) ? env[name] : undefined;
  if (binding === undefined || typeof binding === "string") return binding;
  // Wrangler parses a variable that holds JSON.
  if (!isStoredSecret(binding)) return JSON.stringify(binding);
  try {
    return await binding.get();
  } catch (error) {
    if (/secret.*not found/i.test(messageOf(error))) return undefined;
    throw error;
  }
}

function isStoredSecret(binding: unknown): binding is SecretsStoreSecret {
  return typeof (binding as Partial<SecretsStoreSecret> | null)?.get === "function";
}

/** Asks the binding `RATE_LIMIT_MY_SITE` for the caller `my-site`. */
function admit(caller: string, key: string): Promise<boolean> | undefined {
  const limiter = env[`RATE_LIMIT_${caller.toUpperCase().replace(/[^A-Z0-9]/g, "_")}`] as RateLimit | undefined;
  return limiter?.limit({ key: `${caller} ${key}` }).then(({ success }) => success);
}

function sharing(manifest: Manifest): Pick<Platform, "store" | "schedule"> {
  // KV alone is of no use, since it cannot carry a purge.
  if (!env.GATEWAY_STATE) return {};
  const entries = env.GATEWAY_CACHE ? kvEntries(() => env.GATEWAY_CACHE as KVNamespace) : undefined;

  return {
    store: {
      entries,
      generations: {
        read: async () => checkGenerations(await stub("v1/state").generations()),
        raise: (names) => stub("v1/state").raise(names),
      },
      deliveries: {
        claim: (key, record, lifetime) => stub("v1/state").claim(key, record, lifetime),
        put: (key, record, lifetime) => stub("v1/state").put(key, record, lifetime),
        release: (key) => stub("v1/state").release(key),
      },
    },
    async schedule(job) {
      // What the alarm fetches reaches others through KV alone, and slowly. Revalidating is for this isolate.
      if (job.reason !== "warm" || !entries) return false;
      await stub("v1/jobs").enqueue(packJob(job, manifest));
      return true;
    },
  };
}

/** A new one for each call: a stub belongs to one request, and stays broken once a call on it has failed. */
function stub(name: ObjectName): StateObject {
  return (env.GATEWAY_STATE as { getByName(name: string): StateObject }).getByName(name);
}

function checkGenerations(pairs: [string, number][]): Record<string, number> {
  if (Array.isArray(pairs) && pairs.every(([, count]) => Number.isInteger(count))) return Object.fromEntries(pairs);
  throw new Error("The Durable Object gave something other than generations.");
}
