import type { DeliveryStore } from "../../../model/platform.ts";
import type { Item } from "./client.ts";
import { expiry, keyOf, table } from "./table.ts";

export const dynamoDeliveries: DeliveryStore = {
  async claim(key, record, lifetime) {
    const { get, put } = await table();
    // The SDK repeats a write whose answer was lost. That must not look like someone else's claim.
    const claimant = { S: crypto.randomUUID() };
    const claimed = await put(
      { ...itemOf(key, record, lifetime), claimant },
      {
        ConditionExpression: "attribute_not_exists(pk) OR expires <= :now OR claimant = :claimant",
        ExpressionAttributeValues: { ":now": { N: String(Date.now() / 1000) }, ":claimant": claimant },
      },
    );
    if (claimed) return undefined;

    const holder = await get(deliveryKey(key));
    // It was released between the two calls.
    if (!holder) return dynamoDeliveries.claim(key, record, lifetime);
    if (holder.record?.S === undefined) throw new Error("The table holds a delivery that has no record.");
    return holder.record.S;
  },

  async put(key, record, lifetime) {
    const { put } = await table();
    await put(itemOf(key, record, lifetime));
  },

  async release(key) {
    const { remove } = await table();
    await remove(deliveryKey(key));
  },
};

function deliveryKey(key: string): Item {
  return keyOf(`delivery/${key}`);
}

function itemOf(key: string, record: string, lifetime: number): Item {
  return { ...deliveryKey(key), ...expiry(lifetime), record: { S: record } };
}
