import { DynamoDBClient, GetItemCommand } from "@aws-sdk/client-dynamodb";
import { Hono } from "hono";
import { handle } from "hono/aws-lambda";

const client = new DynamoDBClient({ endpoint: process.env.DYNAMODB_ENDPOINT });

/** The least that a Hono function with a table can load: one route, making one read. */
const app = new Hono().get("/health", async (http) => {
  const Key = { pk: { S: "g#installation" }, sk: { S: "state" } };
  const { Item } = await client.send(
    new GetItemCommand({ TableName: process.env.TABLE_NAME, Key }),
  );
  return http.json({ found: Item !== undefined });
});

export const handler = handle(app);
