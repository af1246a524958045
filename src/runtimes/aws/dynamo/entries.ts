import { concat } from "../../../model/encoding.ts";
import type { EntryStore } from "../../../model/platform.ts";
import type { Item } from "./client.ts";
import { expiry, isLive, keyOf, LARGEST_VALUE, type OpenTable, partition } from "./table.ts";

/** Far more than the largest answer needs. It bounds the reads that a damaged head can cause. */
const MOST_PARTS = 32;

/**
 * A record is a head item with its first bytes, and as many further parts as it needs. Each write names its own parts
 * and stores the head last, so a reader never sees half a record or a mix of two.
 * Summaries have a partition of their own, in order of expiry, so that a list reads neither records nor dead items.
 */
export function dynamoEntries(open: OpenTable): EntryStore {
  return {
    async get(group, id) {
      const table = await open();
      const head = await table.get(headKey(group, id));
      if (!isLive(head)) return undefined;
      const count = Number(head.parts?.N);
      if (!(count <= MOST_PARTS)) return undefined;

      const keys = Array.from({ length: count - 1 }, (_, index) => partKey(head.write?.S ?? "", index));
      const items = [head, ...(await Promise.all(keys.map((key) => table.get(key))))];
      const parts = items.map((item) => item?.bytes?.B);
      return parts.every((part) => part !== undefined) ? concat(parts) : undefined;
    },

    async put(group, id, record, summary, lifetime) {
      const count = Math.ceil(record.length / LARGEST_VALUE);
      if (count > MOST_PARTS) return;
      const table = await open();
      const write = crypto.randomUUID();
      const [first, ...rest] = Array.from({ length: count }, (_, index) => ({
        ...expiry(lifetime),
        bytes: { B: record.subarray(index * LARGEST_VALUE, (index + 1) * LARGEST_VALUE) },
      }));

      await Promise.all(rest.map((part, index) => table.put({ ...partKey(write, index), ...part })));
      const summaryKey = keyOf(`summaries/${group}`, `${sortable(Date.now() + lifetime)}/${id}`);
      await Promise.all([
        table.put({ ...headKey(group, id), ...first, parts: { N: String(count) }, write: { S: write } }),
        table.put({ ...summaryKey, ...expiry(lifetime), id: { S: id }, summary: { S: summary } }),
      ]);
    },

    async list(group, most) {
      const table = await open();
      const { Items = [] } = await table.query({
        KeyConditionExpression: "pk = :group AND sk > :now",
        ExpressionAttributeValues: { ":group": partition(`summaries/${group}`), ":now": { S: sortable(Date.now()) } },
        ScanIndexForward: false,
        Limit: most,
      });
      // A record that was stored again has a summary for each time, the latest first.
      const latest = new Map(Items.toReversed().map(({ id, summary }) => [id?.S, summary?.S]));
      return [...latest.values()].filter((summary) => summary !== undefined);
    },
  };
}

function headKey(group: string, id: string): Item {
  return keyOf(`entry/${id}`, group);
}

function partKey(write: string, index: number): Item {
  return keyOf(`part/${write}`, String(index));
}

function sortable(time: number): string {
  return String(Math.floor(time)).padStart(16, "0");
}
