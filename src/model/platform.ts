import type { Engine } from "./engine.ts";
import type { Bytes, Plan } from "./plan.ts";

/** All that the gateway needs from where it runs. */
export interface Platform {
  /** The secret's text, or `undefined` if the store has none by that name. Rejects if the store fails. */
  secret(name: string): Promise<string | undefined>;
  send: Sender;
  /**
   * Keeps the instance alive until `work`, which never rejects, is over. If it is `dispensable`, it may be left
   * unfinished, and no answer should wait for it.
   */
  defer(work: Promise<unknown>, options?: { dispensable: true }): void;
  log(line: LogLine): void;
  /** The client's address, from a source that the client cannot forge. `env` is Hono's `c.env`. */
  clientAddress(request: Request, env: unknown): string | undefined;
  capacity: Capacity;
  /** What instances share. Without it, the cache, purges and webhook deliveries are per instance. */
  store?: SharedStore;
  /** Counts a request against a limit that instances share. Gives `undefined` if the caller has no such limit. */
  admit?(caller: string, key: string): Promise<boolean> | undefined;
  /** Arranges for a job to be done after the answer, perhaps on another instance. `false` leaves it to `defer`. */
  schedule?(job: Job): Promise<boolean>;
  /** The milliseconds until the runtime ends the current invocation, if it will. Upstream calls give up before that. */
  timeLeft?(): number | undefined;
  /** Whether a hit of a few kilobytes may leave gzipped, as large answers always do. `env` is Hono's `c.env`. */
  packsHits?(env: unknown): boolean;
  /** The keys of the AWS role that the gateway runs as, for `aws-sigv4` without a secret. */
  awsKeys?(): Promise<AwsKeys>;
  /** @internal Where that is much cheaper than the web's asynchronous digest. */
  sha256Hex?(text: string): string;
  /** @internal Loads Oxigraph, for upstreams of kind `local`. */
  engine?(): Promise<Engine>;
}

/** What a runtime can hold, in bytes. */
export interface Capacity {
  /** One answer as it is held, which is gzipped unless it is small. */
  held: number;
  /** One upstream's decoded body, for outputs that need the whole result at once. */
  whole: number;
  /** The heap that all requests under way may take together. Without it, only each request is bounded. */
  memory?: number;
  /** If byte buffers lie outside that heap: how many bytes of them all requests may take. */
  buffers?: number;
  /** @internal In the place of `CompressionStream`. */
  compressor?: Compressor;
}

/** @internal Starts a gzip stream, whose output goes to `take`. Each call follows the end of the last write. */
export type Compressor = (take: (chunk: Uint8Array) => void) => {
  write(bytes: Bytes): Promise<void>;
  close(): Promise<void>;
  cancel(): void;
};

export interface AwsKeys {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

export type LogLine = Record<string, string | number | boolean | undefined>;

/** A plan whose result is wanted in the cache. */
export interface Job {
  reason: "warm" | "revalidate";
  plan: Plan;
}

/** Sends one request, with its URL exactly as given, and follows no redirect. */
export type Sender = (request: Outgoing) => Promise<Incoming>;

interface Outgoing {
  method: string;
  url: string;
  headers: Record<string, string>;
  body?: string | Bytes;
  /** Ends the exchange, also half way through the body. */
  signal: AbortSignal;
}

export interface Incoming {
  status: number;
  /** Takes a lower-case name. */
  header(name: string): string | undefined;
  /** With its content encoding undone. */
  body: AsyncIterable<Uint8Array>;
  /** Lets go of a body that will not be read. */
  discard(): void;
}

/** What a `Sender` rejects with when it is sure that nothing reached the other side. */
export class Unsent extends Error {}

/** Each method rejects if the store fails. Lifetimes are milliseconds. */
export interface SharedStore {
  entries?: EntryStore;
  generations: GenerationStore;
  deliveries: DeliveryStore;
}

/** Cache records, as opaque bytes. It may be eventually consistent, and may drop a record that is too large. */
export interface EntryStore {
  get(group: string, id: string): Promise<Bytes | undefined>;
  /** `summary` is at most 900 bytes of text, which `list` gives back. */
  put(group: string, id: string, record: Bytes, summary: string, lifetime: number): Promise<void>;
  list(group: string, most: number): Promise<string[]>;
}

/** A counter for each thing that can be purged. A read sees every raise that has finished. */
export interface GenerationStore {
  read(): Promise<Record<string, number>>;
  raise(names: string[]): Promise<void>;
}

/** Short texts that say how far a webhook delivery got. Consistent, and blind to what has expired. */
export interface DeliveryStore {
  /** Atomically: stores `record` and gives `undefined` if the key is free, else gives the record that holds it. */
  claim(key: string, record: string, lifetime: number): Promise<string | undefined>;
  put(key: string, record: string, lifetime: number): Promise<void>;
  release(key: string): Promise<void>;
}
