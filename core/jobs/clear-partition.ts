import * as z from "zod/mini";
import { readKey } from "../table/items.ts";
import type { FollowUp } from "./follow-up.ts";
import { defineJob } from "./job-type.ts";

const ITEMS_PER_STEP = 500;

/** An item's `twin` attribute names an item in another partition that must go when it does. */
export const twinSchema = z.object({ pk: z.string(), sk: z.string() });

/** Removes all that a deleted user or group leaves in its partition, whatever the kind. */
export const clearPartition: FollowUp<{ pk: string }> = {
  type: defineJob("clear-partition", z.object({ pk: z.string() })),
  async run({ table }, { pk }, hasTime) {
    let after: string | undefined;
    do {
      const { items, next } = await table.queryRaw({ pk, after }, ITEMS_PER_STEP);
      // Twins first: once an item is gone, nothing leads to its twin.
      await table.deleteMany(items.flatMap(({ twin }) => twinSchema.safeParse(twin).data ?? []));
      await table.deleteMany(items.map(readKey));
      after = next;
    } while (after !== undefined && hasTime());
    return after === undefined ? "done" : "paused";
  },
};
