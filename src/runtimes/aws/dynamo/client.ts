import {
  type AttributeValue,
  DeleteItemCommand,
  DynamoDBClient,
  GetItemCommand,
  PutItemCommand,
  type PutItemInput,
  QueryCommand,
  type QueryInput,
  type QueryOutput,
  UpdateItemCommand,
  type UpdateItemInput,
} from "@aws-sdk/client-dynamodb";
import { CLIENT_SETTINGS } from "../client-settings.ts";

export type Item = Record<string, AttributeValue>;

const client = new DynamoDBClient(CLIENT_SETTINGS);
const TableName = process.env.CACHE_TABLE;

/** Sees every write that has finished. */
export async function get(Key: Item): Promise<Item | undefined> {
  return (await client.send(new GetItemCommand({ TableName, Key, ConsistentRead: true }))).Item;
}

/** Gives `false` if a condition kept it from writing. */
export async function put(Item: Item, condition?: Omit<PutItemInput, "TableName" | "Item">): Promise<boolean> {
  try {
    await client.send(new PutItemCommand({ TableName, Item, ...condition }));
    return true;
  } catch (error) {
    if (error instanceof Error && error.name === "ConditionalCheckFailedException") return false;
    throw error;
  }
}

export async function update(input: Omit<UpdateItemInput, "TableName">): Promise<void> {
  await client.send(new UpdateItemCommand({ TableName, ...input }));
}

/** Gives the item that was there. */
export async function remove(Key: Item): Promise<Item | undefined> {
  return (await client.send(new DeleteItemCommand({ TableName, Key, ReturnValues: "ALL_OLD" }))).Attributes;
}

export function query(input: Omit<QueryInput, "TableName">): Promise<QueryOutput> {
  return client.send(new QueryCommand({ TableName, ConsistentRead: true, ...input }));
}
