import { clearPartition } from "../jobs/clear-partition.ts";
import { handleFollowUp } from "../jobs/follow-up.ts";
import type { JobHandler } from "../jobs/job-type.ts";
import { addRemainingUsers } from "./commit.ts";

export const groupJobHandlers: JobHandler[] = [
  handleFollowUp(clearPartition),
  handleFollowUp(addRemainingUsers),
];
