import { purgeHandler } from "../../core/domains/purge.ts";
import { resealHandler } from "../../core/installation/master-key.ts";
import type { JobHandler } from "../../core/jobs/job-type.ts";
import { bulkUpdateHandler } from "../../core/users/bulk-update.ts";

export const jobHandlers: JobHandler[] = [bulkUpdateHandler, purgeHandler, resealHandler];
