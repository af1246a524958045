// Compares two results in time and memory that grow in line with them. Of a row that both have, only a digest is held.
import type { Lease } from "../../memory/budget.ts";
import { OBJECT, weightOfText } from "../../memory/weights.ts";
import type { Result } from "../../model/plan.ts";
import { digestOf } from "./digest.ts";
import { type Item, itemsOf } from "./items.ts";

/** Each row is JSON text. */
export interface Changes {
  added: string[];
  removed: string[];
  changed: { before: string; after: string }[];
  /** How many rows both results have. */
  unchanged: number;
}

export interface Matching {
  /** The members that say which row of one result stands for which of the other. */
  key: string[];
  /** What no data holds. Blank nodes' labels start with it, and so do the members that are only there for the key. */
  mark: string;
}

interface Differing {
  text: string;
  /** A digest. Absent if the row has nothing to be matched on. */
  key?: string;
}

const DIGEST = OBJECT + 32;

export async function compare(before: Result, after: Result, matching: Matching, memory: Lease): Promise<Changes> {
  const { identityOf, differing } = readerOf(matching, memory);
  /** How often the old result has each row, less how often the new one has. */
  const surplus = new Map<string, number>();
  const take = (identity: string): boolean => {
    const count = surplus.get(identity) ?? 0;
    if (count > 0) surplus.set(identity, count - 1);
    return count > 0;
  };
  const each = async (result: Result, visit: (item: Item, identity: string) => void): Promise<void> => {
    for await (const items of itemsOf(result, memory)) for (const item of items) visit(item, identityOf(item));
  };

  let gone = 0;
  await each(before, (_, identity) => {
    if (!surplus.has(identity)) memory.add(DIGEST);
    surplus.set(identity, (surplus.get(identity) ?? 0) + 1);
    gone++;
  });
  let unchanged = 0;
  const come: Differing[] = [];
  await each(after, (item, identity) => {
    if (take(identity)) unchanged++;
    else come.push(differing(item));
  });
  const left: Differing[] = [];
  if (gone > unchanged) await each(before, (item, identity) => take(identity) && left.push(differing(item)));
  memory.add(-DIGEST * surplus.size);
  return { ...pairUp(left, come), unchanged };
}

/** Where several rows have one key, they are paired in their order. */
function pairUp(left: Differing[], come: Differing[]): Omit<Changes, "unchanged"> {
  const byKey = new Map<string, Differing[]>();
  for (const row of left.toReversed()) {
    if (row.key === undefined) continue;
    const rows = byKey.get(row.key);
    if (rows) rows.push(row);
    else byKey.set(row.key, [row]);
  }
  const added: string[] = [];
  const changed: Changes["changed"] = [];
  const paired = new Set<Differing>();
  for (const { text, key } of come) {
    const before = key === undefined ? undefined : byKey.get(key)?.pop();
    if (before) {
      changed.push({ before: before.text, after: text });
      paired.add(before);
    } else added.push(text);
  }
  return { added, removed: left.filter((row) => !paired.has(row)).map(({ text }) => text), changed };
}

function readerOf(
  { key, mark }: Matching,
  memory: Lease,
): { identityOf(item: Item): string; differing(item: Item): Differing } {
  const isBlank = (value: unknown): boolean => typeof value === "string" && value.startsWith(`_:${mark}`);
  const shown = (item: Item): [string, unknown][] => Object.entries(item).filter(([name]) => !name.startsWith(mark));

  /** The same text for values that differ only in blank nodes' labels, or in the order of lists or of columns. */
  function canonical(value: unknown): string {
    if (typeof value !== "object" || value === null) return isBlank(value) ? "_" : JSON.stringify(value);
    if (Array.isArray(value)) return `[${value.map(canonical).sort()}]`;
    const members = shown(value as Item).filter(([, member]) => member !== null);
    return `{${members.map(([name, member]) => `${name}:${canonical(member)}`).sort()}}`;
  }

  return {
    identityOf: (item) => digestOf(canonical(item)),
    differing(item): Differing {
      const values = key.map((name) => (Object.hasOwn(item, name) ? item[name] : null));
      // A blank node's label says nothing about which node of the other result it is.
      const isKeyed = values.some((value) => value !== null) && !values.some(isBlank);
      const text = JSON.stringify(Object.fromEntries(shown(item))).replaceAll(mark, "");
      memory.add(weightOfText(text) + OBJECT + (isKeyed ? 2 * DIGEST : 0));
      return { text, key: isKeyed ? digestOf(JSON.stringify(values)) : undefined };
    },
  };
}
