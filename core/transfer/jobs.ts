import type { JobHandler } from "../jobs/job-type.ts";

export const transferJobHandlers: JobHandler[] = [];
