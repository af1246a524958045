import { once } from "node:events";
import { request as forward } from "node:http";
import { CreateTableCommand, DynamoDBClient, PutItemCommand, paginateScan } from "@aws-sdk/client-dynamodb";
import dynalite from "dynalite";
import { AWS_ENV } from "./aws.ts";
import { startFallibleServer } from "./faults.ts";

const TableName = "cache";

/** The table of infra/stack.ts on dynalite, behind a server that can fail. `env` points a gateway at it. */
export async function startDynamo() {
  const database = dynalite({ createTableMs: 0 });
  database.keepAliveTimeout = 0;
  await once(database.listen(0, "127.0.0.1"), "listening");
  const endpoint = `http://127.0.0.1:${database.address().port}`;
  const credentials = { accessKeyId: AWS_ENV.AWS_ACCESS_KEY_ID, secretAccessKey: AWS_ENV.AWS_SECRET_ACCESS_KEY };
  const client = new DynamoDBClient({ endpoint, credentials, region: AWS_ENV.AWS_REGION, defaultsMode: "legacy" });
  await client.send(
    new CreateTableCommand({
      TableName,
      BillingMode: "PAY_PER_REQUEST",
      AttributeDefinitions: ["pk", "sk"].map((AttributeName) => ({ AttributeName, AttributeType: "S" })),
      KeySchema: [
        { AttributeName: "pk", KeyType: "HASH" },
        { AttributeName: "sk", KeyType: "RANGE" },
      ],
    }),
  );

  let writable: Promise<unknown> | undefined;
  const front = await startFallibleServer(async ({ method, headers, bytes }, response) => {
    if (/PutItem|UpdateItem/.test(headers["x-amz-target"])) await writable;
    forward(endpoint, { method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    )
      .on("error", () => response.destroy())
      .end(bytes);
  });

  async function items() {
    const found = [];
    for await (const page of paginateScan({ client }, { TableName })) found.push(...page.Items);
    return found;
  }
  const put = (Item) => client.send(new PutItemCommand({ TableName, Item }));

  return {
    env: { ...AWS_ENV, CACHE_TABLE: TableName, AWS_ENDPOINT_URL_DYNAMODB: front.url },
    fail: front.fail,
    dropConnections: front.dropConnections,
    /** Keeps writes waiting until the function that it gives is called. */
    holdWrites() {
      const { promise, resolve } = Promise.withResolvers();
      writable = promise;
      return resolve;
    },
    requests: front.requests,
    items,
    put,
    /** Replaces the bytes of every cache record with `change(bytes)`. */
    async damage(change) {
      const records = (await items()).filter(({ bytes }) => bytes);
      for (const item of records) await put({ ...item, bytes: { B: change(item.bytes.B) } });
      return records.length;
    },
    async stop() {
      client.destroy();
      await front.stop();
      database.closeAllConnections();
      await new Promise((resolve) => database.close(resolve));
    },
  };
}
