import type { KVNamespace } from "@cloudflare/workers-types";
import { utf8 } from "../../model/encoding.ts";
import type { EntryStore } from "../../model/platform.ts";
import { messageOf } from "../../model/problem.ts";

// KV's own limits.
const LARGEST_VALUE = 25 * 1024 * 1024;
const LARGEST_METADATA = 1024;
const SHORTEST_TTL = 60;
const LONGEST_TTL = 2 ** 31 - 1;
const LONGEST_LIST = 1000;

const prefixOf = (group: string): string => `v1/${encodeURIComponent(group)}/`;

/** Cache records in Workers KV. A summary is its key's metadata, so that a list reads no record. */
export function kvEntries(namespace: () => KVNamespace): EntryStore {
  return {
    async get(group, id) {
      const value = await namespace().get(prefixOf(group) + id, "arrayBuffer");
      return value === null ? undefined : new Uint8Array(value);
    },

    async put(group, id, record, summary, lifetime) {
      if (record.length > LARGEST_VALUE) return;
      const expirationTtl = Math.min(Math.max(Math.ceil(lifetime / 1000), SHORTEST_TTL), LONGEST_TTL);
      const metadata = utf8(JSON.stringify(summary)).length <= LARGEST_METADATA ? summary : undefined;
      try {
        await namespace().put(prefixOf(group) + id, record, { expirationTtl, metadata });
      } catch (error) {
        // A key takes one write a second, so another instance has just stored the same answer.
        if (!messageOf(error).includes("429")) throw error;
      }
    },

    async list(group, most) {
      const summaries: string[] = [];
      let cursor: string | undefined;
      do {
        const limit = Math.min(most - summaries.length, LONGEST_LIST);
        const page = await namespace().list({ prefix: prefixOf(group), limit, cursor });
        for (const { metadata } of page.keys) if (typeof metadata === "string") summaries.push(metadata);
        cursor = page.list_complete ? undefined : page.cursor;
      } while (cursor && summaries.length < most);
      return summaries;
    },
  };
}
