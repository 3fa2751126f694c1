import * as z from "zod/mini";
import type { Context, Services } from "../services.ts";
import { itemIsNew } from "../table/conditions.ts";
import { defineItem } from "../table/items.ts";
import { joinParts } from "../table/keys.ts";
import { retrying } from "../table/retry.ts";
import { put, type Write } from "../table/writes.ts";
import { INSTALLATION_PARTITION } from "./state.ts";

/** May be run again, and by several processes at once. */
export type SetupStep = (context: Context) => Promise<void>;

const stepItem = defineItem("setup-step", z.object({ at: z.number() }));

/** Commits a set-up step once in the life of the table, so that a restart never undoes a change. */
export function once(
  services: Services,
  name: string[],
  writes: () => Promise<Write[]>,
): Promise<void> {
  const key = { pk: INSTALLATION_PARTITION, sk: joinParts("step", ...name) };
  return retrying(async () => {
    if (!(await services.table.get(stepItem, key))) {
      const marker = put(stepItem, key, { at: services.clock.now() }, { if: itemIsNew });
      await services.table.commit([marker, ...(await writes())]);
    }
  });
}
