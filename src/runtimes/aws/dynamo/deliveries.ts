import type { DeliveryStore } from "../../../model/platform.ts";
import type { Item } from "./client.ts";
import { expiry, keyOf, type OpenTable } from "./table.ts";

export function dynamoDeliveries(open: OpenTable): DeliveryStore {
  return {
    async claim(key, record, lifetime) {
      const table = await open();
      // The SDK repeats a write whose answer was lost. That must not look like someone else's claim.
      const claimant = { S: crypto.randomUUID() };
      const claimed = await table.put(
        { ...itemOf(key, record, lifetime), claimant },
        {
          ConditionExpression: "attribute_not_exists(pk) OR expires <= :now OR claimant = :claimant",
          ExpressionAttributeValues: { ":now": { N: String(Date.now() / 1000) }, ":claimant": claimant },
        },
      );
      if (claimed) return undefined;

      const holder = await table.get(deliveryKey(key));
      // It was released between the two calls.
      if (!holder) return dynamoDeliveries(open).claim(key, record, lifetime);
      if (holder.record?.S === undefined) throw new Error("The table holds a delivery that has no record.");
      return holder.record.S;
    },

    async put(key, record, lifetime) {
      const table = await open();
      await table.put(itemOf(key, record, lifetime));
    },

    async release(key) {
      const table = await open();
      await table.remove(deliveryKey(key));
    },
  };
}

function deliveryKey(key: string): Item {
  return keyOf(`delivery/${key}`);
}

function itemOf(key: string, record: string, lifetime: number): Item {
  return { ...deliveryKey(key), ...expiry(lifetime), record: { S: record } };
}
