import * as z from "zod/mini";
import { systemActor } from "../access/caller.ts";
import { defineJob, handleJob } from "../jobs/job-type.ts";
import { prepareJob } from "../jobs/queue.ts";
import type { DomainContext } from "../services.ts";
import { retrying } from "../table/retry.ts";
import type { Write } from "../table/writes.ts";
import { DAY } from "../time.ts";
import { commitDeletion } from "../users/commit.ts";
import { findUser } from "../users/find.ts";
import type { User } from "../users/user.ts";

const TIME_TO_CONFIRM = 7 * DAY;

const expiryJob = defineJob("expire-sign-up", z.object({ uuid: z.string() }));

export async function expiryWrites(context: DomainContext, { uuid }: User): Promise<Write[]> {
  const options = { domain: context.domain, startAt: context.clock.now() + TIME_TO_CONFIRM };
  const job = await prepareJob({ ...context, actor: systemActor }, expiryJob, { uuid }, options);
  return job.writes;
}

/** Nothing sets `awaitingConfirmation` again, so an account that has it has never signed in. */
export const expiryHandler = handleJob(expiryJob, async ({ domainContext }, { uuid }) => {
  await retrying(async () => {
    const user = await findUser(domainContext, uuid);
    if (user?.account.awaitingConfirmation) {
      await commitDeletion(domainContext, user, { action: "expired" });
    }
  });
  return { status: "done" };
});
