import * as z from "zod/mini";
import { compareText } from "../collections.ts";
import type { DomainContext, Services } from "../services.ts";
import { shardNames, type Tenant } from "../table/keys.ts";
import { findUserById } from "../users/find.ts";
import {
  AUDIT_SHARDS,
  type AuditEntry,
  auditItem,
  trailPartition,
  userHistoryPartition,
} from "./entries.ts";

/** A cursor is the id of the last entry seen. */
export const trailCursorSchema = z
  .string()
  .check(z.regex(/^[\da-z]{1,64}$/, "is not from this list"));

export interface TrailPaging {
  size: number;
  cursor?: string;
}

/** Newest first. */
export interface TrailPage {
  entries: (AuditEntry & { id: string })[];
  nextCursor: string | undefined;
}

/** A domain's trail, or without a tenant the installation's. */
export function readTrail(
  services: Services,
  tenant: Tenant | undefined,
  paging: TrailPaging,
): Promise<TrailPage> {
  const partitions = shardNames(AUDIT_SHARDS).map((shard) => trailPartition(tenant, shard));
  return readMerged(services, partitions, paging);
}

/** By the user's id, or by UUID, which still works after the user is deleted. */
export async function readUserHistory(
  context: DomainContext,
  idOrUuid: string,
  paging: TrailPaging,
): Promise<TrailPage> {
  const uuid = (await findUserById(context, idOrUuid))?.uuid ?? idOrUuid;
  return readMerged(context, [userHistoryPartition(context.domain, uuid)], paging);
}

async function readMerged(
  { table, clock }: Services,
  partitions: string[],
  { size, cursor }: TrailPaging,
): Promise<TrailPage> {
  const now = clock.now();
  async function newestOf(pk: string): Promise<TrailPage["entries"]> {
    const live: TrailPage["entries"] = [];
    let after = cursor;
    do {
      const page = await table.queryPage(auditItem, { pk, descending: true, after }, size + 1);
      const unexpired = page.items.filter((entry) => entry.expiresAt > now);
      live.push(...unexpired.map((entry) => ({ ...entry, id: entry.sk })));
      after = page.next;
    } while (after !== undefined && live.length <= size);
    return live;
  }
  const merged = (await Promise.all(partitions.map(newestOf)))
    .flat()
    .sort((left, right) => compareText(right.id, left.id));
  const entries = merged.slice(0, size);
  return { entries, nextCursor: merged.length > size ? entries.at(-1)?.id : undefined };
}
