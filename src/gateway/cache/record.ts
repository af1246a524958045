// The bytes of a cache entry in the shared store.
import { concat, sha256Hex, utf8 } from "../../model/encoding.ts";
import type { Bytes } from "../../model/plan.ts";
import type { Entry, Place } from "./entry.ts";

// An entry as a shared store holds it:
//
//   laces-gateway/1 <SHA-256 of all that follows this line>
//   <the entry and its place as one line of JSON, without the result's bytes>
//   <the result's bytes>
//
// A store cannot delete, so an entry that the upstream has withdrawn is replaced with one line:
//
//   laces-gateway/1 withdrawn <when, in milliseconds since 1970>

export interface Withdrawal {
  withdrawnAt: number;
}

const FORMAT = "laces-gateway/1";
const WITHDRAWN = `${FORMAT} withdrawn `;
const NEWLINE = 0x0a;

const decoder = new TextDecoder();

export async function toRecord({ group, id }: Place, { result, etag, storedAt }: Entry): Promise<Bytes> {
  const { bytes, ...about } = result;
  const content = concat([utf8(`${JSON.stringify({ group, id, etag, storedAt, result: about })}\n`), bytes]);
  return concat([utf8(await firstLine(content)), content]);
}

export function toWithdrawal({ withdrawnAt }: Withdrawal): Bytes {
  return utf8(`${WITHDRAWN}${withdrawnAt}\n`);
}

/** Gives `undefined` for a record that is damaged, of another format, or from another place. */
export async function fromRecord(place: Place, record: Bytes): Promise<Entry | Withdrawal | undefined> {
  const [first, content] = splitLine(record);
  if (first.startsWith(WITHDRAWN)) return { withdrawnAt: Number(first.slice(WITHDRAWN.length)) || 0 };
  if (first !== (await firstLine(content))) return undefined;
  const [head, bytes] = splitLine(content);
  const { group, id, etag, storedAt, result } = JSON.parse(head);
  return group === place.group && id === place.id ? { etag, storedAt, result: { ...result, bytes } } : undefined;
}

async function firstLine(content: Bytes): Promise<string> {
  return `${FORMAT} ${await sha256Hex(content)}\n`;
}

function splitLine(bytes: Bytes): [line: string, rest: Bytes] {
  const end = bytes.indexOf(NEWLINE) + 1;
  return [decoder.decode(bytes.subarray(0, end)), bytes.subarray(end)];
}
