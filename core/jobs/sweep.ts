import * as z from "zod/mini";
import type { Condition } from "../table/conditions.ts";
import type { Attributes } from "../table/items.ts";
import { MINUTE } from "../time.ts";
import type { Outcome } from "./job-type.ts";
import type { RunningJob } from "./running-job.ts";

/** Longer than any request or job run that began before the sweep can go on writing. */
export const STRAGGLER_TIME = 5 * MINUTE;

const sweepState = z.object({
  after: z.optional(z.object({ pk: z.string(), sk: z.string() })),
  isSecondPass: z.boolean(),
});

interface Sweep {
  filter: Condition;
  visit(items: Attributes[]): Promise<unknown>;
  afterPass?(): Promise<void>;
}

/** Visits every matching item of the table, and does it once more later to catch stragglers. */
export async function sweepTable(job: RunningJob, sweep: Sweep): Promise<Outcome> {
  const { table, clock } = job.context;
  const state = job.resumeFrom(sweepState) ?? { isSecondPass: false };
  for (;;) {
    const page = await table.scanPage(sweep.filter, state.after);
    await sweep.visit(page.items);
    if (!page.next) {
      break;
    }
    state.after = page.next;
    await job.checkpoint(state);
    if (!job.hasTime()) {
      return { status: "paused" };
    }
  }
  await sweep.afterPass?.();
  if (state.isSecondPass) {
    return { status: "done" };
  }
  await job.checkpoint({ isSecondPass: true });
  return { status: "paused", until: clock.now() + STRAGGLER_TIME };
}
