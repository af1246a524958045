import type { GenerationStore } from "../../../model/platform.ts";
import { keyOf, type OpenTable } from "./table.ts";

/** All counters are attributes of one item, so that one read gets them all. */
const KEY = keyOf("generations");
/** Keeps a counter's name apart from the key's attributes. */
const MARK = "of:";
/** An update expression holds 4 KB. */
const NAMES_AT_ONCE = 200;

export function dynamoGenerations(open: OpenTable): GenerationStore {
  return {
    async read() {
      const table = await open();
      const counters = Object.entries((await table.get(KEY)) ?? {}).filter(([attribute]) => attribute.startsWith(MARK));
      return Object.fromEntries(counters.map(([attribute, { N }]) => [attribute.slice(MARK.length), toCount(N)]));
    },

    async raise(names) {
      const table = await open();
      const waiting = [...new Set(names)];
      while (waiting.length > 0) {
        const aliases = waiting.splice(0, NAMES_AT_ONCE).map((name, index) => [`#${index}`, MARK + name]);
        await table.update({
          Key: KEY,
          UpdateExpression: `ADD ${aliases.map(([alias]) => `${alias} :one`).join(", ")}`,
          ExpressionAttributeNames: Object.fromEntries(aliases),
          ExpressionAttributeValues: { ":one": { N: "1" } },
        });
      }
    },
  };
}

function toCount(text: string | undefined): number {
  const count = Number(text);
  if (!Number.isInteger(count)) throw new Error("The table holds a generation that is not a whole number.");
  return count;
}
