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

export class TableClient {
  readonly #table: { TableName: string };

  constructor(name: string) {
    this.#table = { TableName: name };
  }

  /** Sees every write that has finished. */
  async get(Key: Item): Promise<Item | undefined> {
    return (await client.send(new GetItemCommand({ ...this.#table, Key, ConsistentRead: true }))).Item;
  }

  /** Gives `false` if a condition kept it from writing. */
  async put(Item: Item, condition?: Omit<PutItemInput, "TableName" | "Item">): Promise<boolean> {
    try {
      await client.send(new PutItemCommand({ ...this.#table, Item, ...condition }));
      return true;
    } catch (error) {
      if (error instanceof Error && error.name === "ConditionalCheckFailedException") return false;
      throw error;
    }
  }

  async update(input: Omit<UpdateItemInput, "TableName">): Promise<void> {
    await client.send(new UpdateItemCommand({ ...this.#table, ...input }));
  }

  /** Gives the item that was there. */
  async remove(Key: Item): Promise<Item | undefined> {
    return (await client.send(new DeleteItemCommand({ ...this.#table, Key, ReturnValues: "ALL_OLD" }))).Attributes;
  }

  query(input: Omit<QueryInput, "TableName">): Promise<QueryOutput> {
    return client.send(new QueryCommand({ ...this.#table, ConsistentRead: true, ...input }));
  }
}
