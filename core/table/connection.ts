import { DynamoDBClient, type DynamoDBClientConfig } from "@aws-sdk/client-dynamodb";
import { DynamoDBDocumentClient } from "@aws-sdk/lib-dynamodb";
import { SECOND } from "../time.ts";
import type { Write } from "./writes.ts";

export interface Connection {
  client: DynamoDBDocumentClient;
  tableName: string;
  /** Told of each committed transaction. The local stack uses it in place of a stream. */
  onCommit?: (writes: Write[]) => void;
}

export type ClientOptions = Pick<DynamoDBClientConfig, "endpoint" | "region" | "credentials">;

export function createClient(options: ClientOptions): DynamoDBDocumentClient {
  const client = new DynamoDBClient({
    ...options,
    maxAttempts: 4,
    requestHandler: {
      connectionTimeout: 5 * SECOND,
      requestTimeout: 6 * SECOND,
      throwOnRequestTimeout: true,
    },
  });
  return DynamoDBDocumentClient.from(client, { marshallOptions: { removeUndefinedValues: true } });
}
