import type { SharedStore } from "../../../model/platform.ts";
import { dynamoDeliveries } from "./deliveries.ts";
import { dynamoEntries } from "./entries.ts";
import { dynamoGenerations } from "./generations.ts";
import type { OpenTable } from "./table.ts";

export function dynamoStore(open: OpenTable): SharedStore {
  return { entries: dynamoEntries(open), generations: dynamoGenerations(open), deliveries: dynamoDeliveries(open) };
}
