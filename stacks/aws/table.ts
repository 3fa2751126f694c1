import { TTL_ATTRIBUTE } from "../../core/table/items.ts";

/**
 * The name and keys depend on no setting, because changing either would replace the table. SST makes
 * it on demand, with point-in-time recovery.
 */
export function createTable(isProduction: boolean): sst.aws.Dynamo {
  return new sst.aws.Dynamo("Directory", {
    fields: { pk: "string", sk: "string" },
    primaryIndex: { hashKey: "pk", rangeKey: "sk" },
    ttl: TTL_ATTRIBUTE,
    stream: "new-image",
    deletionProtection: isProduction,
  });
}
